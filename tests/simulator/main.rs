//! The simulator on dialogs that are made for a purpose, and on real ones. `tests/oracle` holds it to brute force.

mod corpus;
mod counters;
mod known_bugs;
mod sizes;

use dlgc_compiler::{Inputs, compile};
use dlgc_sim::{FindingKind, Options, Reason, Report, Verdict, World, replay, simulate};
use dlgc_vm::Pack;
use dlgc_vm::bytecode::{Image, NodeId};

struct Simulated {
    pack: Pack,
    image: Image,
    report: Report,
}

impl Simulated {
    fn new(inputs: &Inputs, world: World) -> Simulated {
        let pack = Pack::load(compile(inputs, &Default::default()).to_bytes()).unwrap();
        let (image, mut options) = (pack.image().unwrap(), Options::default());
        options.world = world;
        let report = simulate(&pack, &image, &options, |_| {}).unwrap();
        Simulated { pack, image, report }
    }

    /// `dialog:node`.
    fn name(&self, node: NodeId) -> String {
        let (image, node) = (&self.image, &self.image.nodes[node.index()]);
        format!("{}:{}", image.str(image.dialogs[node.dialog.index()].name), image.str(node.name))
    }

    fn nodes(&self, verdict: Verdict) -> impl Iterator<Item = NodeId> {
        (0..).map(NodeId).zip(self.report.verdicts()).filter(move |it| *it.1 == verdict).map(|it| it.0)
    }

    fn names(&self, verdict: Verdict) -> Vec<String> {
        self.nodes(verdict).map(|node| self.name(node)).collect()
    }

    /// The witness of a node, once it has been replayed.
    fn way_to(&self, name: &str) -> String {
        let node = self.nodes(Verdict::Reached).find(|&node| self.name(node) == name).expect("it is reached");
        let witness = self.report.witness(node).unwrap();
        assert!(replay(&self.pack, &self.image, witness).unwrap().passed.contains(&node));
        witness.to_string()
    }

    /// Each finding in a line: its node, what it is, and its witness.
    fn findings(&self) -> Vec<String> {
        let describe = |finding: &dlgc_sim::Finding| {
            let what = match &finding.kind {
                FindingKind::Unreachable { size, reason: Reason::Shadowed { by, .. } } => {
                    format!("{size} shadowed by {}", self.name(*by))
                }
                FindingKind::Unreachable { size, reason: Reason::Contradicted { by, .. } } => {
                    format!("{size} contradicted by {}", by.source)
                }
                FindingKind::RepeatableReward { reward, by_aborting, plausible, .. } => {
                    let how = if *by_aborting { " by aborting" } else { "" };
                    format!("{reward} again{how}{}", if *plausible { "" } else { ", perhaps" })
                }
                other => format!("{other:?}"),
            };
            let witness = finding.witness.as_ref().map(|it| format!("; {it}")).unwrap_or_default();
            format!("{} {what}{witness}", finding.node.map(|node| self.name(node)).unwrap_or_default())
        };
        self.report.findings().iter().map(describe).collect()
    }
}
