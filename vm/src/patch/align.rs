//! Pairs the nodes of two versions of a dialog, from the surest evidence to the weakest.
//!
//! A node for which two candidates are equally good stays unpaired: no place is better than the wrong one.

use super::sketch::{Fingerprint, Sketch};
use super::{Digest, Numbering};

/// A node's evidence of one kind, or `None` if it has none.
type Key = fn(&Fingerprint) -> Option<u32>;

const TEXT_AND_DEEDS: Key = |node| Some(Digest::of_numbers(&[node.text, node.deeds]));
const TEXT: Key = |node| Some(node.text);
const LABEL: Key = |node| (node.label != 0).then(|| Digest::of_numbers(&[node.role, node.label]));
const STRREF: Key = |node| (node.strref != 0).then(|| Digest::of_numbers(&[node.role, node.strref]));
const ROLE_AND_DEEDS: Key = |node| Some(Digest::of_numbers(&[node.role, node.deeds]));

/// More neighbours than this are not compared each with each.
const MOST_COMPARED: usize = 256;

/// How the unpaired neighbours of a pair are told apart, from the surest way to the weakest.
#[derive(Clone, Copy)]
enum Evidence {
    /// The same text, and where that leaves several, the same deeds and further neighbours.
    Text,
    /// As many of one text on both sides.
    TextInOrder,
    /// Mostly the same words.
    Words,
    /// Other words, but the same speaker, deeds and further neighbours.
    Place,
    /// As many in one such place on both sides.
    PlaceInOrder,
}

/// How two groups of nodes are matched.
#[derive(Clone, Copy)]
struct Rule {
    key: Key,
    /// The neighbours in this direction must be alike too.
    beyond: Option<usize>,
    /// Several of one key are paired in their order, if both sides have as many.
    in_order: bool,
}

impl Rule {
    fn by(key: Key) -> Rule {
        Rule { key, beyond: None, in_order: false }
    }

    fn in_order(self) -> Rule {
        Rule { in_order: true, ..self }
    }
}

/// For each node of `old`, its position in `new`.
pub(super) fn align(old: &Sketch, new: &Sketch) -> Vec<Option<u32>> {
    let mut pairs = Pairs([Side::new(old), Side::new(new)]);
    pairs.join(old.nodes.len() as u32, new.nodes.len() as u32);
    if old.stamp == new.stamp {
        pairs.join_anywhere(|node| Some(node.identity));
    }
    pairs.join_anywhere(|node| (node.words != 0).then_some(node.text));
    pairs.spread(Evidence::Text);
    pairs.join_anywhere(|node| TEXT_AND_DEEDS(node).filter(|_| node.deeds != Digest::of_numbers(&[0])));
    pairs.join_anywhere(LABEL);
    for evidence in [Evidence::TextInOrder, Evidence::Words, Evidence::Place] {
        pairs.spread(evidence);
    }
    // A tool that writes the talk table anew hands out the same strrefs for other lines.
    if pairs.all().all(|[old, new]| old.text != new.text || old.strref == new.strref) {
        pairs.join_anywhere(STRREF);
    }
    pairs.spread(Evidence::PlaceInOrder);
    pairs.join_unlinked();
    let [Side { mut partners, .. }, _] = pairs.0;
    partners.pop();
    partners
}

/// One version. The start of a talk counts as one more node, after the others.
struct Side<'a> {
    nodes: &'a [Fingerprint],
    /// For each node its successors, and for each node its predecessors.
    neighbours: [Vec<Vec<u32>>; 2],
    partners: Vec<Option<u32>>,
}

impl<'a> Side<'a> {
    fn new(sketch: &'a Sketch) -> Side<'a> {
        let (mut after, mut before) = (Vec::new(), Vec::new());
        before.resize_with(sketch.nodes.len() + 1, Vec::new);
        for node in 0..before.len() {
            let next = sketch.nodes.get(node).map_or(&sketch.starts, |node| &node.next);
            next.iter().for_each(|&next| before[next as usize].push(node as u32));
            after.push(next.clone());
        }
        Side { nodes: &sketch.nodes, partners: vec![None; after.len()], neighbours: [after, before] }
    }

    #[inline(never)]
    fn unpaired(&self, nodes: &mut dyn Iterator<Item = u32>) -> Vec<u32> {
        nodes.filter(|&node| self.partners[node as usize].is_none()).collect()
    }
}

/// The old version and the new.
struct Pairs<'a>([Side<'a>; 2]);

impl Pairs<'_> {
    fn node(&self, side: usize, node: u32) -> &Fingerprint {
        &self.0[side].nodes[node as usize]
    }

    fn all(&self) -> impl Iterator<Item = [&Fingerprint; 2]> {
        let pairs = self.0[0].nodes.iter().zip(&self.0[0].partners);
        pairs.filter_map(|(old, new)| Some([old, self.node(1, (*new)?)]))
    }

    fn join(&mut self, old: u32, new: u32) {
        self.0[0].partners[old as usize] = Some(new);
        self.0[1].partners[new as usize] = Some(old);
    }

    fn join_anywhere(&mut self, key: Key) {
        let nodes = self.0.each_ref().map(|side| side.unpaired(&mut (0..side.nodes.len() as u32)));
        self.equal_keys(&nodes, Rule::by(key)).iter().for_each(|&[old, new]| self.join(old, new));
    }

    /// Nodes that nothing in their own dialog leads to have no place to go by.
    fn join_unlinked(&mut self) {
        let nodes = self.0.each_ref().map(|side| {
            let is_unlinked = |&at: &u32| side.neighbours[1][at as usize].is_empty();
            side.unpaired(&mut (0..side.nodes.len() as u32).filter(is_unlinked))
        });
        let found = self.equal_keys(&nodes, Rule::by(TEXT_AND_DEEDS).in_order());
        found.iter().for_each(|&[old, new]| self.join(old, new));
        self.spread(Evidence::PlaceInOrder);
    }

    /// Pairs the neighbours of each pair, and theirs in turn, by evidence no weaker than `weakest`.
    fn spread(&mut self, weakest: Evidence) {
        use Evidence::{Place, PlaceInOrder, Text, TextInOrder, Words};
        let pairs = self.0[0].partners.iter().zip(0..).filter_map(|(new, old)| Some([old, (*new)?]));
        let mut work: Vec<_> = pairs.collect();
        while let Some(pair) = work.pop() {
            for direction in 0..2 {
                for &evidence in &[Text, TextInOrder, Words, Place, PlaceInOrder][..=weakest as usize] {
                    while self.join_beside(pair, direction, evidence, &mut work) {}
                }
            }
        }
    }

    /// Joins those that [`beside`](Self::beside) finds and adds them to `joined`. Gives whether there were any.
    #[inline(never)]
    fn join_beside(
        &mut self,
        pair: [u32; 2],
        direction: usize,
        evidence: Evidence,
        joined: &mut Vec<[u32; 2]>,
    ) -> bool {
        let found = self.beside(pair, direction, evidence);
        found.iter().for_each(|&[old, new]| self.join(old, new));
        joined.extend(&found);
        !found.is_empty()
    }

    /// The pairs that one kind of evidence finds among the successors, or the predecessors, of a pair.
    fn beside(&self, pair: [u32; 2], direction: usize, evidence: Evidence) -> Vec<[u32; 2]> {
        let nodes = [0, 1].map(|side| {
            self.0[side]
                .unpaired(&mut self.0[side].neighbours[direction][pair[side] as usize].iter().copied())
        });
        let with_place = |key| Rule { beyond: Some(direction), ..Rule::by(key) };
        let rules: &[Rule] = match evidence {
            _ if nodes.iter().any(Vec::is_empty) => &[],
            Evidence::Text => &[Rule::by(TEXT), Rule::by(TEXT_AND_DEEDS), with_place(TEXT_AND_DEEDS)],
            // The order of predecessors is only that of the file.
            Evidence::TextInOrder | Evidence::PlaceInOrder if direction == 1 => &[],
            Evidence::TextInOrder => {
                &[with_place(TEXT_AND_DEEDS).in_order(), Rule::by(TEXT_AND_DEEDS).in_order()]
            }
            Evidence::Words => return self.alike_in_words(&nodes),
            Evidence::Place => &[with_place(ROLE_AND_DEEDS)],
            Evidence::PlaceInOrder => &[with_place(ROLE_AND_DEEDS).in_order()],
        };
        let mut found = rules.iter().map(|&rule| self.equal_keys(&nodes, rule));
        found.find(|pairs| !pairs.is_empty()).unwrap_or_default()
    }

    /// Pairs the nodes whose key no other on their side has, unless the rule allows for more.
    fn equal_keys(&self, nodes: &[Vec<u32>; 2], rule: Rule) -> Vec<[u32; 2]> {
        let (mut keys, mut groups) = (Numbering::default(), Vec::<[Vec<u32>; 2]>::new());
        for (side, nodes) in nodes.iter().enumerate() {
            for &node in nodes {
                let Some(key) = (rule.key)(self.node(side, node)) else { continue };
                let placed = |direction| Digest::of_numbers(&[key, self.beyond(side, node, direction)]);
                let group = keys.number(rule.beyond.map_or(key, placed));
                if group == groups.len() {
                    groups.push(Default::default());
                }
                groups[group][side].push(node);
            }
        }
        let mut pairs = Vec::new();
        for [old, new] in &groups {
            if old.len() == new.len() && (rule.in_order || old.len() == 1) {
                old.iter().zip(new).for_each(|(&old, &new)| pairs.push([old, new]));
            }
        }
        pairs
    }

    /// Sums up a node's neighbours in one direction, so that paired ones count the same on both sides.
    fn beyond(&self, side: usize, node: u32, direction: usize) -> u32 {
        let neighbours = self.0[side].neighbours[direction][node as usize].iter();
        let names = neighbours.map(|&next| match self.0[side].partners[next as usize] {
            Some(old) if side == 1 => old,
            Some(_) => next,
            None => u32::MAX,
        });
        names.fold(0, |sum, name| sum.wrapping_add(Digest::of_numbers(&[name]) | 1))
    }

    /// Those that are each the other's best match, with more than half of their words in common.
    fn alike_in_words(&self, nodes: &[Vec<u32>; 2]) -> Vec<[u32; 2]> {
        if nodes.iter().any(|nodes| nodes.len() > MOST_COMPARED) {
            return Vec::new();
        }
        let mut pairs = Vec::new();
        for &old in &nodes[0] {
            let new = self.most_alike_in_words(0, old, &nodes[1]);
            if let Some(new) = new.filter(|&new| self.most_alike_in_words(1, new, &nodes[0]) == Some(old)) {
                pairs.push([old, new]);
            }
        }
        pairs
    }

    fn most_alike_in_words(&self, side: usize, node: u32, candidates: &[u32]) -> Option<u32> {
        let (node, mut best, mut most) = (self.node(side, node), None, 50);
        for &candidate in candidates {
            let other = self.node(1 - side, candidate);
            let percent = 100 * (node.words & other.words).count_ones()
                / (node.words | other.words).count_ones().max(1);
            if other.role == node.role && percent >= most {
                (best, most) = ((percent > most).then_some(candidate), percent);
            }
        }
        best
    }
}
