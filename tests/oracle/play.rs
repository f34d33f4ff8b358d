//! Plays a game at random on the VM, and checks that the reference can do just what it did.
//!
//! How an engine draws its dice is no rule of a format, so the reference tries every roll.

use std::collections::{BTreeMap, HashSet};

use dlgc_vm::{Engine, Line, Linker, Pack, Session, Step, Value};
use fastrand::Rng;

use crate::model::{Cell, Ending, Game, Kind, Next, Purpose, World, each_way, one_in};

const TALKS: usize = 6;
/// A talk may go on for ever, and is left after so many events.
const MOST_EVENTS: usize = 30;
/// Native code is slow to make in a debug build.
#[cfg(feature = "jit")]
const JIT_EVERY: u64 = 5;

#[derive(Debug, PartialEq)]
struct Talk {
    dialog: usize,
    before: World,
    events: Vec<String>,
    /// The cells that are not at their default, if the talk came to its end.
    after: Option<BTreeMap<String, i32>>,
}

pub(crate) fn compare<G: Game>(game: &G, seed: u64) -> Result<(), String> {
    let (pack, cells) = (game.build().0, game.cells());
    let talks = wander(game, &cells, &pack, Engine::Interpreter, seed);
    #[cfg(feature = "jit")]
    if seed.is_multiple_of(JIT_EVERY) {
        let compiled = wander(game, &cells, &pack, Engine::EagerJit, seed);
        if compiled != talks {
            return Err(format!("the interpreter plays {talks:#?}\nbut the JIT {compiled:#?}"));
        }
    }
    talks.iter().try_for_each(|talk| follow(game, &cells, talk))
}

fn wander<G: Game>(game: &G, cells: &[Cell], pack: &Pack, engine: Engine, seed: u64) -> Vec<Talk> {
    let (mut rng, mut session) =
        (Rng::with_seed(seed), Session::new(&Linker::new(pack).engine(engine).link(), seed));
    session.set_budget(G::BUDGET);
    let mut talks = Vec::new();
    for _ in 0..TALKS {
        for cell in cells.iter().filter(|cell| cell.kind != Kind::Page) {
            if one_in(&mut rng, 3) && session.get(cell.name.as_str()).is_some() {
                let value = rng.i32(*cell.values.start().max(&-1)..=*cell.values.end());
                session.set_parsed(&cell.name, &value.to_string()).unwrap();
            }
        }
        let (dialog, known) = (rng.usize(..game.dialogs().len()), state(&session));
        let before = std::array::from_fn(|at| cells.get(at).map(|cell| *known.get(&cell.name).unwrap_or(&0)));
        session.start(game.dialogs()[dialog]).unwrap();
        let (events, ended) = talk(&mut session, &mut rng);
        talks.push(Talk { dialog, before, events, after: ended.then(|| state(&session)) });
        if !ended {
            session.reset(seed);
        }
    }
    talks
}

fn talk(session: &mut Session, rng: &mut Rng) -> (Vec<String>, bool) {
    let name = |line: Line<'_>| format!("{}:{}", line.node().dialog().name(), line.node().name());
    let mut events = Vec::new();
    while events.len() < MOST_EVENTS {
        match session.step(&mut ()) {
            Ok(Step::Line(line)) => events.push(name(line)),
            Ok(Step::Call(call)) => {
                let args: Vec<_> = call.args().map(|arg| arg.to_string()).collect();
                events.push(format!("{}({})", call.name(), args.join(",")));
            }
            Ok(Step::Menu(menu)) => {
                let position = rng.usize(..menu.len());
                events.push(format!("{{{}}}", menu.choices().map(name).collect::<Vec<_>>().join(",")));
                if session.can_abort() && one_in(rng, 8) {
                    events.push("abort".to_owned());
                    session.abort().unwrap();
                } else {
                    events.push(format!("#{position}"));
                    session.choose(position).unwrap();
                }
            }
            last => {
                events.push(
                    if let Ok(Step::End(end)) = last { end.ending().name() } else { "fault" }.to_owned(),
                );
                return (events, true);
            }
        }
    }
    (events, false)
}

fn state(session: &Session) -> BTreeMap<String, i32> {
    let number = |value: Value<'_>| match value {
        Value::Bool(truth) => truth.into(),
        other => other.to_string().trim_start_matches('P').parse().expect("a number or a page"),
    };
    session.cells().map(|(name, value)| (name.into_owned(), number(value))).collect()
}

/// Looks for a run of the reference with the same events and the same final state.
fn follow<G: Game>(game: &G, cells: &[Cell], talk: &Talk) -> Result<(), String> {
    let mut open = vec![(0, talk.before, game.start(talk.dialog))];
    let (mut seen, mut agrees, mut furthest) = (HashSet::new(), false, (0, String::new()));
    while let Some((at, world, place)) = open.pop().filter(|_| !agrees) {
        each_way(game, (cells, Purpose::Play), (world, &place), |run, next| {
            let mut events = run.events.clone();
            events.extend(last_event(&next));
            let same =
                events.iter().zip(&talk.events[at..]).take_while(|(ours, theirs)| ours == theirs).count();
            let at = at + same;
            if at == talk.events.len() && talk.after.is_none() {
                return agrees = true;
            }
            let (at, onward) = match next {
                _ if same < events.len() => {
                    return furthest = furthest.clone().max((at, events[same].clone()));
                }
                Next::Go(place) => (at, Some(place)),
                Next::Menu(choices, abort) => match talk.events[at].strip_prefix('#') {
                    Some(position) => {
                        (at + 1, choices.into_iter().nth(position.parse().unwrap()).map(|it| it.1))
                    }
                    None => (at + 1, abort),
                },
                Next::End(_) | Next::TooLarge => {
                    let values = cells
                        .iter()
                        .zip(run.world)
                        .filter_map(|(cell, value)| Some((cell.name.clone(), value?)));
                    let after: BTreeMap<_, _> = values.filter(|&(_, value)| value != 0).collect();
                    furthest = (at, format!("the state {after:?}"));
                    return agrees |= Some(after) == talk.after;
                }
            };
            open.extend(
                onward.map(|place| (at, run.world, place)).filter(|state| seen.insert(state.clone())),
            );
        });
    }
    let before: Vec<_> =
        cells.iter().zip(talk.before.iter().flatten()).map(|(cell, value)| (&cell.name, value)).collect();
    let ((at, wanted), Talk { events, after, .. }) = (furthest, talk);
    agrees.then_some(()).ok_or_else(|| {
        format!("from {before:?}\nthe VM plays {events:?}\nand leaves {after:?},\nbut after {at} events the reference has {wanted}")
    })
}

fn last_event<P>(next: &Next<P>) -> Option<String> {
    let ending = match next {
        Next::Go(_) | Next::TooLarge => return None,
        Next::Menu(choices, _) => {
            let names: Vec<_> = choices.iter().map(|(node, _)| node.to_string()).collect();
            return Some(format!("{{{}}}", names.join(",")));
        }
        Next::End(Ending::Normal) => "normal",
        Next::End(Ending::DeadEnd(_)) => "dead-end",
        Next::End(Ending::NoTalk) => "no-talk",
        Next::End(Ending::Missing) => "missing",
        Next::End(Ending::Fault | Ending::Hang) => "fault",
    };
    Some(ending.to_owned())
}
