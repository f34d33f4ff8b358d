//! What lines, menus and endings do to a run.

use dlgc_vm::bytecode::{DialogId, Ending, FunctionId, NodeId, NodeKind, Op};

use super::context::{Context, Menu};
use super::unfold::{Run, Unfolder};
use super::{Action, Goal, Point};
use crate::program::Stretch;
use crate::term::Term;

impl Unfolder<'_> {
    pub(super) fn begin_talk(&mut self, id: DialogId) {
        let dialog = &self.program.image.dialogs[id.index()];
        let abortable = dialog.abort.map(|_| id);
        let ((frames, flags), queue) = (Default::default(), Some(Vec::new()));
        let mut context = Context { frames, menu: Menu::Ahead, last: None, abortable, flags, queue };
        context.enter(self.program, dialog.start);
        let mut run = Run { point: Point::IDLE, context };
        self.act(&mut run, Action::Talk(id));
        self.arrive(run);
    }

    /// Before each instruction: lets a run step over conditions that cannot matter to it. Gives the run back
    /// if it is to execute the instruction.
    pub(super) fn browse(&mut self, mut run: Run) -> Option<Run> {
        let depth = run.context.frames.len() as u32;
        let (function, at) = (run.context.frame().function, run.context.frame().at);
        if matches!(run.context.menu, Menu::Seeking(Some(limit)) if limit.0 == depth && limit.1 <= at as u32)
        {
            return None;
        }
        let Some(Stretch { end, offers }) = self.program.quiet_stretch(function, at) else {
            return Some(run);
        };
        match run.context.menu {
            Menu::Ahead if offers => {
                let mut seeking = run.clone();
                (seeking.context.menu, run.context.menu) = (Menu::Seeking(None), Menu::Empty);
                self.arrive(seeking);
            }
            Menu::Seeking(_) if offers => {
                self.jump(Some(run.clone()), end);
                run.context.menu = Menu::Seeking(Some((depth, end as u32)));
            }
            Menu::Empty | Menu::LoneStep if offers => {}
            _ if self.may_spin(at..end) => {}
            _ => {
                run.context.frame().at = end;
                while let Some(next) = self.program.quiet_stretch(function, run.context.frame().at)
                    && matches!(run.context.menu, Menu::Picked(_))
                    && !self.may_spin(run.context.frame().at..next.end)
                {
                    run.context.frame().at = next.end;
                }
                self.arrive(run);
                return None;
            }
        }
        Some(run)
    }

    /// Whether quiet code may yet run for ever.
    fn may_spin(&self, code: std::ops::Range<usize>) -> bool {
        let loops = |op: &Op| matches!(*op, Op::Call { function, .. } if self.program.traits(function).loops);
        self.program.image.code[code].iter().any(loops)
    }

    pub(super) fn talk(&mut self, mut run: Run, op: Op) {
        let nodes = &self.program.image.nodes;
        match op {
            Op::Say { line } => {
                self.act(&mut run, Action::Say(line));
                run.context.last = Some(line);
                if matches!(run.context.menu, Menu::Ahead | Menu::Seeking(_)) {
                    self.pause(&run, Some(line));
                }
                self.enter(run, nodes[line.index()].then);
            }
            Op::Offer { choice } => self.offer(run, choice),
            Op::OfferIf { cmp, cell, rhs, choice } => {
                let [holds, fails] = self
                    .split(&run, &Term::compare(cmp, run.context.read(self.program, cell), Term::Const(rhs)));
                holds.into_iter().for_each(|run| self.offer(run, choice));
                self.go_on(fails);
            }
            Op::Menu => match run.context.menu {
                Menu::Ahead | Menu::Empty => {
                    run.context.menu = Menu::Ahead;
                    self.go_on(Some(run));
                }
                Menu::Seeking(_) | Menu::LoneStep => {}
                Menu::Steps => self.pause(&run, None),
                Menu::Picked(choice) => {
                    if nodes[choice.index()].kind != NodeKind::Step {
                        self.pause(&run, None);
                    }
                    self.act(&mut run, Action::Take(choice));
                    (run.context.menu, run.context.last) = (Menu::Ahead, Some(choice));
                    self.enter(run, nodes[choice.index()].then);
                }
            },
            Op::Mark { node } => {
                self.act(&mut run, Action::Mark(node));
                if nodes[node.index()].kind == NodeKind::Line {
                    run.context.last = Some(node);
                }
                self.go_on(Some(run));
            }
            Op::Goto { passage } => self.enter(run, passage),
            Op::End { ending } => self.stop(run, |run, dialog| {
                (ending == Ending::DeadEnd).then_some(Goal::DeadEnd(dialog, run.context.last))
            }),
            _ => unreachable!("{} is no instruction of the talk", op.name()),
        }
    }

    fn enter(&mut self, mut run: Run, passage: FunctionId) {
        run.context.enter(self.program, passage);
        self.arrive(run);
    }

    fn offer(&mut self, mut run: Run, choice: NodeId) {
        let menu = run.context.menu;
        if let Menu::Seeking(_) = menu {
            let mut picking = run.clone();
            self.act(&mut picking, Action::Offer(choice));
            picking.context.menu = Menu::Picked(choice);
            self.go_on(Some(picking));
        }
        let is_step = self.program.image.nodes[choice.index()].kind == NodeKind::Step;
        run.context.menu = match menu {
            Menu::Seeking(_) | Menu::Picked(_) | Menu::Steps => menu,
            Menu::Empty if is_step && run.context.abortable.is_some() => Menu::LoneStep,
            Menu::LoneStep if is_step => Menu::Steps,
            _ => {
                return self.edge(
                    run.point,
                    Action::Pass,
                    Point::ELSEWHERE,
                    run.context.address(self.program),
                );
            }
        };
        self.go_on(Some(run));
    }

    /// The player has a line or a menu before them.
    fn pause(&mut self, run: &Run, line: Option<NodeId>) {
        let dialogs = &self.program.image.dialogs;
        if let Some(passage) = run.context.abortable.and_then(|dialog| dialogs[dialog.index()].abort) {
            let mut run = run.clone();
            self.act(&mut run, Action::Abort(line));
            (run.context.menu, run.context.abortable) = (Menu::Ahead, None);
            self.enter(run, passage);
        }
    }

    /// Ends the talk. `goal` is told the dialog that the run is in.
    pub(super) fn stop(&mut self, run: Run, goal: impl FnOnce(&Run, DialogId) -> Option<Goal>) {
        let image = self.program.image;
        let passage = &image.functions[run.context.frames[0].function.index()];
        let dialog = run.context.last.map(|node| image.nodes[node.index()].dialog).or(passage.dialog);
        let goal = goal(&run, dialog.unwrap_or(self.dialogs[0]));
        self.edge(run.point, Action::Stop(goal), Point::IDLE, run.context.address(self.program));
    }
}
