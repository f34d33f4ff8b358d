//! Places boxes with the `dagre` crate.

use std::collections::VecDeque;

use dagre::graph::GraphOptions;
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir, Ranker};

use super::{Arrow, Graph};

/// In a larger dialog, arrows across it only make a tangle.
const MOST_CARDS_WITH_ALL_ARROWS: usize = 60;
const MOST_ARROWS: usize = 120;
/// A branch is cut after so many columns and goes on below, which keeps the picture's width in bounds.
const MOST_COLUMNS: usize = 12;

pub(super) type Point = [f64; 2];

/// Cards that drawn arrows connect.
pub(super) struct Cluster {
    pub cards: Vec<usize>,
    pub arrows: Vec<usize>,
    /// A whole dialog runs down the page. The parts of a large one run to the right, each below the last.
    is_whole: bool,
}

/// Splits a graph into what is laid out together. An arrow that is in no cluster is written in its card.
pub(super) fn clusters(graph: &Graph) -> Vec<Cluster> {
    if graph.cards.len() <= MOST_CARDS_WITH_ALL_ARROWS && graph.arrows.len() <= MOST_ARROWS {
        let drawn = (0..graph.arrows.len()).filter(|&at| graph.arrows[at].from != graph.arrows[at].to);
        return vec![Cluster {
            cards: (0..graph.cards.len()).collect(),
            arrows: drawn.collect(),
            is_whole: true,
        }];
    }
    let (mut leaving, mut is_linked) = (vec![Vec::new(); graph.cards.len()], vec![false; graph.cards.len()]);
    for (at, Arrow { from, to, .. }) in graph.arrows.iter().enumerate() {
        leaving[*from].push(at);
        is_linked[*to] = true;
    }
    let (mut clusters, mut is_placed) = (Vec::new(), vec![false; graph.cards.len()]);
    // Each way of starting gets a start card of its own, rather than a long arrow from a shared one.
    let starts = leaving[0].iter().map(|&arrow| (graph.arrows[arrow].to, Some(arrow)));
    let (linked, unlinked): (Vec<_>, Vec<_>) = (1..graph.cards.len()).partition(|&card| is_linked[card]);
    let mut roots: VecDeque<_> =
        starts.filter(|(card, _)| !std::mem::replace(&mut is_placed[*card], true)).collect();
    roots.extend(unlinked.into_iter().chain(linked).map(|card| (card, None)));
    while let Some((root, start)) = roots.pop_front() {
        if std::mem::replace(&mut is_placed[root], true) && start.is_none() {
            continue;
        }
        let mut cluster = Cluster {
            cards: start.map(|_| 0).into_iter().collect(),
            arrows: start.into_iter().collect(),
            is_whole: false,
        };
        let mut queue = VecDeque::from([(root, 1)]);
        while let Some((card, column)) = queue.pop_front() {
            cluster.cards.push(card);
            for &arrow in &leaving[card] {
                match graph.arrows[arrow].to {
                    to if is_placed[to] => {}
                    to if column == MOST_COLUMNS => roots.push_front((to, None)),
                    to => {
                        is_placed[to] = true;
                        cluster.arrows.push(arrow);
                        queue.push_back((to, column + 1));
                    }
                }
            }
        }
        clusters.push(cluster);
    }
    clusters
}

/// In the order of its cluster.
pub(super) struct Layout {
    /// The centre of each card.
    pub cards: Vec<Point>,
    /// The course of each arrow, and the centre of its label.
    pub arrows: Vec<(Vec<Point>, Point)>,
}

/// `card_size` and `label_size` take positions in the graph.
pub(super) fn place(
    graph: &Graph,
    cluster: &Cluster,
    card_size: impl Fn(usize) -> Point,
    label_size: impl Fn(usize) -> Point,
) -> Layout {
    let options = GraphOptions { directed: true, multigraph: true, compound: false };
    let mut layout = dagre::graph::Graph::with_options(options);
    // Dagre orders by name where nothing else decides.
    let name = |at: usize| format!("n{at:06}");
    for &card in &cluster.cards {
        let [width, height] = card_size(card);
        layout.set_node(name(card), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    let ends = |arrow: usize| [graph.arrows[arrow].from, graph.arrows[arrow].to, arrow].map(name);
    for &arrow in &cluster.arrows {
        let ([width, height], [from, to, name]) = (label_size(arrow), ends(arrow));
        let label = EdgeLabel { width, height, labelpos: LabelPos::Center, ..EdgeLabel::default() };
        layout.set_edge(from, to, Some(label), Some(&name));
    }
    let options = LayoutOptions {
        rankdir: if cluster.is_whole { RankDir::TB } else { RankDir::LR },
        nodesep: 14.0,
        edgesep: 12.0,
        ranksep: 36.0,
        ranker: Ranker::TightTree,
        tie_keep_first: true,
        ..LayoutOptions::default()
    };
    dagre::layout(&mut layout, Some(options));

    let point = |x: Option<f64>, y: Option<f64>| [x, y].map(Option::unwrap_or_default);
    let card = |&card: &usize| layout.node(&name(card)).map_or([0.0; 2], |node| point(node.x, node.y));
    let arrow = |&arrow: &usize| {
        let [from, to, name] = ends(arrow);
        let edge = layout.edge(&from, &to, Some(&name));
        edge.map(|it| (it.points.iter().map(|at| [at.x, at.y]).collect(), point(it.x, it.y)))
            .unwrap_or_default()
    };
    Layout {
        cards: cluster.cards.iter().map(card).collect(),
        arrows: cluster.arrows.iter().map(arrow).collect(),
    }
}
