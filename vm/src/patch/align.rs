//! Pairs the nodes of two versions of a dialog, from the surest evidence to the weakest.
//!
//! A node for which two candidates are equally good stays unpaired: no place is better than the wrong one.

use std::collections::BTreeMap;

use super::Digest;
use super::sketch::{Fingerprint, Sketch};

/// A node's evidence of one kind, or `None` if it has none.
type Key = fn(&Fingerprint) -> Option<u32>;

const TEXT_AND_DEEDS: Key = |node| Some(Digest::of_numbers([node.text, node.deeds]));
const TEXT: Key = |node| Some(node.text);
const LABEL: Key = |node| (node.label != 0).then(|| Digest::of_numbers([node.role, node.label]));
const STRREF: Key = |node| (node.strref != 0).then(|| Digest::of_numbers([node.role, node.strref]));

/// More neighbours than this are not compared each with each.
const MOST_COMPARED: usize = 256;

/// How the unpaired neighbours of a pair are told apart, from the surest way to the weakest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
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

/// For each node of `old`, its position in `new`.
pub(super) fn align(old: &Sketch, new: &Sketch) -> Vec<Option<u32>> {
    let mut pairs = Pairs([Side::new(old), Side::new(new)]);
    pairs.join(old.nodes.len() as u32, new.nodes.len() as u32);
    if old.stamp == new.stamp {
        pairs.join_anywhere(|node| Some(node.identity));
    }
    pairs.join_anywhere(|node| (node.words != 0).then_some(node.text));
    pairs.spread(Evidence::Text);
    pairs.join_anywhere(|node| TEXT_AND_DEEDS(node).filter(|_| node.deeds != Digest::of_numbers([0])));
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
        let after: Vec<_> =
            sketch.nodes.iter().map(|node| &node.next).chain([&sketch.starts]).cloned().collect();
        let mut before = vec![Vec::new(); after.len()];
        for (next, node) in after.iter().zip(0..) {
            next.iter().for_each(|&next| before[next as usize].push(node));
        }
        Side { nodes: &sketch.nodes, partners: vec![None; after.len()], neighbours: [after, before] }
    }

    fn unpaired(&self, nodes: impl IntoIterator<Item = u32>) -> Vec<u32> {
        nodes.into_iter().filter(|&node| self.partners[node as usize].is_none()).collect()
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
        let nodes = self.0.each_ref().map(|side| side.unpaired(0..side.nodes.len() as u32));
        let found = equal_keys(&nodes, false, |side, node| key(self.node(side, node)));
        found.into_iter().for_each(|[old, new]| self.join(old, new));
    }

    /// Nodes that nothing in their own dialog leads to have no place to go by.
    fn join_unlinked(&mut self) {
        let nodes = self.0.each_ref().map(|side| {
            side.unpaired(
                (0..side.nodes.len() as u32).filter(|&at| side.neighbours[1][at as usize].is_empty()),
            )
        });
        let found = equal_keys(&nodes, true, |side, node| TEXT_AND_DEEDS(self.node(side, node)));
        found.into_iter().for_each(|[old, new]| self.join(old, new));
        self.spread(Evidence::PlaceInOrder);
    }

    /// Pairs the neighbours of each pair, and theirs in turn, by evidence no weaker than `weakest`.
    fn spread(&mut self, weakest: Evidence) {
        use Evidence::{Place, PlaceInOrder, Text, TextInOrder, Words};
        let pairs = self.0[0].partners.iter().zip(0..).filter_map(|(new, old)| Some([old, (*new)?]));
        let mut work: Vec<_> = pairs.collect();
        while let Some(pair) = work.pop() {
            for direction in 0..2 {
                for evidence in [Text, TextInOrder, Words, Place, PlaceInOrder] {
                    while let found @ [_, ..] = &self.beside(pair, direction, evidence, weakest)[..] {
                        found.iter().for_each(|&[old, new]| self.join(old, new));
                        work.extend(found);
                    }
                }
            }
        }
    }

    /// The pairs that one kind of evidence finds among the successors, or the predecessors, of a pair.
    fn beside(
        &self,
        pair: [u32; 2],
        direction: usize,
        evidence: Evidence,
        weakest: Evidence,
    ) -> Vec<[u32; 2]> {
        if evidence > weakest {
            return Vec::new();
        }
        let nodes = [0, 1].map(|side| {
            self.0[side].unpaired(self.0[side].neighbours[direction][pair[side] as usize].iter().copied())
        });
        if nodes.iter().any(Vec::is_empty) {
            return Vec::new();
        }
        let by = |key: Key, in_order| equal_keys(&nodes, in_order, |side, node| key(self.node(side, node)));
        let with_place = |key: Key, in_order| {
            equal_keys(&nodes, in_order, |side, node| {
                Some(Digest::of_numbers([key(self.node(side, node))?, self.beyond(side, node, direction)]))
            })
        };
        let first = |ways: &[&dyn Fn() -> Vec<[u32; 2]>]| {
            ways.iter().map(|way| way()).find(|found| !found.is_empty()).unwrap_or_default()
        };
        let role_and_deeds: Key = |node| Some(Digest::of_numbers([node.role, node.deeds]));
        match evidence {
            Evidence::Text => first(&[&|| by(TEXT, false), &|| by(TEXT_AND_DEEDS, false), &|| {
                with_place(TEXT_AND_DEEDS, false)
            }]),
            // The order of predecessors is only that of the file.
            Evidence::TextInOrder | Evidence::PlaceInOrder if direction == 1 => Vec::new(),
            Evidence::TextInOrder => {
                first(&[&|| with_place(TEXT_AND_DEEDS, true), &|| by(TEXT_AND_DEEDS, true)])
            }
            Evidence::Words => self.alike_in_words(&nodes),
            Evidence::Place => with_place(role_and_deeds, false),
            Evidence::PlaceInOrder => with_place(role_and_deeds, true),
        }
    }

    /// Sums up a node's neighbours in one direction, so that paired ones count the same on both sides.
    fn beyond(&self, side: usize, node: u32, direction: usize) -> u32 {
        let neighbours = self.0[side].neighbours[direction][node as usize].iter();
        let names = neighbours.map(|&next| match self.0[side].partners[next as usize] {
            Some(old) if side == 1 => old,
            Some(_) => next,
            None => u32::MAX,
        });
        names.fold(0, |sum, name| sum.wrapping_add(Digest::of_numbers([name]) | 1))
    }

    /// Those that are each the other's best match, with more than half of their words in common.
    fn alike_in_words(&self, nodes: &[Vec<u32>; 2]) -> Vec<[u32; 2]> {
        if nodes.iter().any(|nodes| nodes.len() > MOST_COMPARED) {
            return Vec::new();
        }
        let best = |side: usize, node: u32| {
            let (node, mut best, mut most) = (self.node(side, node), None, 50);
            for &candidate in &nodes[1 - side] {
                let other = self.node(1 - side, candidate);
                let percent = 100 * (node.words & other.words).count_ones()
                    / (node.words | other.words).count_ones().max(1);
                if other.role == node.role && percent >= most {
                    (best, most) = ((percent > most).then_some(candidate), percent);
                }
            }
            best
        };
        let pairs = nodes[0].iter().filter_map(|&old| Some([old, best(0, old)?]));
        pairs.filter(|&[old, new]| best(1, new) == Some(old)).collect()
    }
}

/// Pairs the nodes whose key no other on their side has, or `in_order` those of which both sides have as many.
fn equal_keys(
    nodes: &[Vec<u32>; 2],
    in_order: bool,
    key: impl Fn(usize, u32) -> Option<u32>,
) -> Vec<[u32; 2]> {
    fn group(nodes: &[Vec<u32>; 2], key: &dyn Fn(usize, u32) -> Option<u32>) -> BTreeMap<u32, [Vec<u32>; 2]> {
        let mut groups = BTreeMap::<_, [Vec<_>; 2]>::new();
        for (side, nodes) in nodes.iter().enumerate() {
            for &node in nodes {
                key(side, node).inspect(|&key| groups.entry(key).or_default()[side].push(node));
            }
        }
        groups
    }
    let groups = group(nodes, &key).into_values();
    let even = groups.filter(|[old, new]| old.len() == new.len() && (in_order || old.len() == 1));
    even.flat_map(|[old, new]| old.into_iter().zip(new).map(Into::into)).collect()
}
