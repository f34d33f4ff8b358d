//! After random edits elsewhere, a save goes on just as a game that was played on the patch from its start.

use dlgc_compiler::Format;
use dlgc_fixtures::play::Player;
use dlgc_vm::{Resumption, Session, Step};
use fastrand::Rng;

use crate::story::{FORMATS, Story};

fn started(story: &Story, format: Format) -> Session {
    let mut session = Player::new(&story.write(format)).session;
    let dialog = session.pack().dialogs().next().unwrap().id();
    session.start(dialog).unwrap();
    session
}

/// Steps to the next menu or the end, and gives the lines on the way.
fn advance(session: &mut Session) -> Vec<String> {
    let mut said = Vec::new();
    loop {
        match session.step(&mut ()).unwrap() {
            Step::Line(line) => said.push(line.text().to_string()),
            Step::Call(_) => {}
            Step::Menu(_) | Step::End(_) => return said,
        }
    }
}

fn position(session: &Session, text: &str) -> Option<usize> {
    let Some(Step::Menu(menu)) = session.current() else { return None };
    menu.choices().position(|choice| choice.text() == text)
}

/// Walks a few choices, and gives the line that it stops at, or at whose menu it stops.
fn wander(story: &Story, session: &mut Session, rng: &mut Rng) -> usize {
    let mut here = story.lines[0].id;
    for _ in 0..rng.usize(..6) {
        let Some(choice) = rng.choice(&story.line(here).choices).filter(|it| it.target.is_some()) else {
            continue;
        };
        advance(session);
        session.choose(position(session, &choice.text).unwrap()).unwrap();
        here = choice.target.unwrap();
    }
    while !matches!(session.step(&mut ()).unwrap(), Step::Line(_)) {}
    if rng.bool() {
        advance(session);
    }
    here
}

/// The counters of `pays`, and how often the speaker was talked to.
fn counters(session: &Session) -> Vec<(String, i32)> {
    session.cells().filter_map(|(name, value)| Some((name.into_owned(), value.as_int()?))).collect()
}

#[test]
fn a_save_resumes_at_the_same_place_in_each_family() {
    let seeds = std::env::var("DLGC_SEEDS").map_or(60, |seeds| seeds.parse().unwrap());
    for (format, seed) in FORMATS.into_iter().flat_map(|format| (0..seeds).map(move |seed| (format, seed))) {
        let mut rng = Rng::with_seed(seed);
        let old = Story::new(&mut rng);
        let mut before = started(&old, format);
        let here = wander(&old, &mut before, &mut rng);
        let mut new = old.clone();
        (0..rng.usize(1..6)).for_each(|_| new.edit(here, &mut rng));

        let case = format!("{format} seed {seed}, at line {here} of\n{old:?}\nthen\n{new:?}");
        let mut after = started(&new, format);
        assert_eq!(after.load(&before.save()).unwrap().talk, Resumption::Resumed, "{case}");
        match (before.current().unwrap(), after.current().unwrap()) {
            (Step::Line(_), Step::Line(line)) => assert_eq!(line.text(), &*new.line(here).text, "{case}"),
            (Step::Menu(_), Step::Menu(_)) => {}
            steps => panic!("{steps:?}: {case}"),
        }
        assert!(advance(&mut before).is_empty() && advance(&mut after).is_empty(), "{case}");

        for choice in &old.line(here).choices {
            let target = new.line(here).choices.iter().find(|it| it.id == choice.id).unwrap().target;
            let [(_, expected), (said, counters)] = [&before, &after].map(|session| {
                let mut session = session.clone();
                session
                    .choose(position(&session, &choice.text).unwrap_or_else(|| panic!("{choice:?} {case}")))
                    .unwrap();
                let said = advance(&mut session);
                // Until an Infinity talk ends, some of its actions may be waiting.
                if let Some(Step::Menu(_)) = session.current().filter(|_| format == Format::Infinity) {
                    return (said, None);
                }
                (said, Some(counters(&session)))
            });
            assert_eq!(said, Vec::from_iter(target.map(|id| new.line(id).text.clone())), "{choice:?} {case}");
            assert!(
                counters.zip(expected).is_none_or(|(found, expected)| found == expected),
                "{choice:?} {case}"
            );
        }
    }
}
