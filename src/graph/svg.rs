//! SVG. The text is in a font of fixed width, so that its size is known without that font at hand.

use std::fmt::Write;

use rayon::prelude::*;

use super::layout::{self, Cluster, Point};
use super::{Card, Graph, Kind, escape};

const LETTER_WIDTH: f64 = 7.3;
const ROW_HEIGHT: f64 = 16.0;
const PADDING: f64 = 8.0;
const GAP: f64 = 24.0;
const STYLE: &str = "\
text{font:12px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1b1f24;white-space:pre}\
.heading{font-weight:bold}.action{fill:#7a3e9d}.condition{fill:#8a4b00}.link{fill:#2f5e9e}\
.arrow{fill:none;stroke:#5b6573;marker-end:url(#tip)}";

/// A class of the style, and the text.
type Row = (&'static str, String);

pub(crate) fn write(graphs: &[Graph]) -> String {
    let pieces: Vec<_> = graphs.par_iter().flat_map(pieces).collect();
    let (mut body, mut width, mut height) = (String::new(), 0.0_f64, GAP);
    for Piece { markup, least, most } in pieces {
        let _ = writeln!(
            body,
            "<g transform=\"translate({:.0} {:.0})\">\n{markup}</g>",
            GAP - least[0],
            height - least[1]
        );
        width = width.max(most[0] - least[0] + 2.0 * GAP);
        height += most[1] - least[1] + GAP;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\">\n\
         <style>{STYLE}</style>\n\
         <marker id=\"tip\" markerWidth=\"8\" markerHeight=\"8\" refX=\"8\" refY=\"4\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"#5b6573\"/></marker>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}

fn pieces(graph: &Graph) -> Vec<Piece> {
    let clusters = layout::clusters(graph);
    let mut rows: Vec<_> = graph.cards.iter().map(rows_of).collect();
    let mut is_drawn = vec![false; graph.arrows.len()];
    clusters.iter().flat_map(|cluster| &cluster.arrows).for_each(|&arrow| is_drawn[arrow] = true);
    for (arrow, _) in graph.arrows.iter().zip(is_drawn).filter(|(_, is_drawn)| !is_drawn) {
        rows[arrow.from].push(("link", format!("→ {}", graph.cards[arrow.to].name)));
        rows[arrow.from].extend(arrow.condition.iter().map(|row| ("condition", format!("  {row}"))));
    }
    clusters.par_iter().map(|cluster| Piece::new(graph, cluster, &rows)).collect()
}

fn rows_of(card: &Card) -> Vec<Row> {
    let classes =
        ["heading"].into_iter().chain(card.text.iter().map(|_| "text")).chain(std::iter::repeat("action"));
    classes.zip(card.rows().cloned()).collect()
}

fn size(rows: &[Row], padding: f64) -> Point {
    let columns = rows.iter().map(|(_, row)| textwrap::core::display_width(row)).max();
    columns.map_or([0.0; 2], |columns| {
        [columns as f64 * LETTER_WIDTH + 2.0 * padding, rows.len() as f64 * ROW_HEIGHT + padding]
    })
}

/// The drawing of one cluster, with the corners of all that it covers.
struct Piece {
    markup: String,
    least: Point,
    most: Point,
}

impl Piece {
    fn new(graph: &Graph, cluster: &Cluster, rows: &[Vec<Row>]) -> Piece {
        let label = |arrow: usize| -> Vec<Row> {
            graph.arrows[arrow].condition.iter().map(|row| ("condition", row.clone())).collect()
        };
        let layout = layout::place(
            graph,
            cluster,
            |card| size(&rows[card], PADDING),
            |arrow| size(&label(arrow), 2.0),
        );
        let mut piece = Piece { markup: String::new(), least: [f64::MAX; 2], most: [f64::MIN; 2] };
        layout.arrows.iter().for_each(|(course, _)| piece.arrow(course));
        for (&arrow, (_, centre)) in cluster.arrows.iter().zip(layout.arrows) {
            piece.panel(centre, &label(arrow), 2.0, "fill=\"#fff\"");
        }
        for (&at, centre) in cluster.cards.iter().zip(layout.cards) {
            let card = &graph.cards[at];
            let ([face, border], radius) = (card.colors(), if card.kind == Kind::Choice { 12 } else { 2 });
            let dashes = if card.kind == Kind::Foreign { " stroke-dasharray=\"4 3\"" } else { "" };
            piece.panel(
                centre,
                &rows[at],
                PADDING,
                &format!("rx=\"{radius}\" fill=\"{face}\" stroke=\"{border}\"{dashes}"),
            );
        }
        piece
    }

    /// A curve that has each inner point as a control point.
    fn arrow(&mut self, course: &[Point]) {
        let [[x, y], .., [last_x, last_y]] = course else { return };
        course.iter().for_each(|&point| self.cover(point));
        let _ = write!(self.markup, "<path class=\"arrow\" d=\"M{x:.0} {y:.0}");
        for [before, [x, y], after] in course.array_windows() {
            let [[from_x, from_y], [to_x, to_y]] =
                [before, after].map(|it| [x.midpoint(it[0]), y.midpoint(it[1])]);
            let _ = write!(self.markup, "L{from_x:.0} {from_y:.0}Q{x:.0} {y:.0} {to_x:.0} {to_y:.0}");
        }
        let _ = writeln!(self.markup, "L{last_x:.0} {last_y:.0}\"/>");
    }

    fn panel(&mut self, [x, y]: Point, rows: &[Row], padding: f64, look: &str) {
        if rows.is_empty() {
            return;
        }
        let [width, height] = size(rows, padding);
        let (x, y) = (x - width / 2.0, y - height / 2.0);
        self.cover([x, y]);
        self.cover([x + width, y + height]);
        let _ = writeln!(
            self.markup,
            "<rect x=\"{x:.0}\" y=\"{y:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" {look}/>"
        );
        for ((class, row), number) in rows.iter().zip(1..) {
            let (x, y) = (x + padding, y + padding / 2.0 + f64::from(number) * ROW_HEIGHT - 4.0);
            let _ = writeln!(
                self.markup,
                "<text class=\"{class}\" x=\"{x:.0}\" y=\"{y:.0}\">{}</text>",
                escape(row)
            );
        }
    }

    fn cover(&mut self, point: Point) {
        self.least = [0, 1].map(|axis| self.least[axis].min(point[axis]));
        self.most = [0, 1].map(|axis| self.most[axis].max(point[axis]));
    }
}
