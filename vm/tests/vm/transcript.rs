//! Plays a session and writes down what happens.

use dlgc_vm::{Fault, Session, Step};

pub(crate) fn describe(step: &Result<Step<'_>, Fault>) -> String {
    match step {
        Ok(Step::Line(line)) => line.text().to_string(),
        Ok(Step::Menu(menu)) => {
            format!("[{}]", menu.choices().map(|choice| choice.text().as_str()).collect::<Vec<_>>().join("|"))
        }
        Ok(Step::Call(call)) => {
            let args: Vec<_> = call.args().map(|arg| arg.to_string()).collect();
            format!("{}({}){}", call.name(), args.join(","), if call.is_pending() { "?" } else { "" })
        }
        Ok(Step::End(end)) => format!("<{}>", end.ending().name()),
        Err(fault) => format!("!{}", fault.cause()),
    }
}

/// Stops at an end, a fault, a pending call, or a menu for which no choice is left.
pub(crate) fn play_with<Game>(session: &mut Session<Game>, game: &mut Game, choices: &[usize]) -> String {
    let mut choices = choices.iter();
    let mut events = Vec::new();
    loop {
        let step = session.step(game);
        events.push(describe(&step));
        match step {
            Ok(Step::Line(_)) => {}
            Ok(Step::Call(call)) if !call.is_pending() => {}
            Ok(Step::Menu(_)) if choices.len() > 0 => session.choose(*choices.next().unwrap()).unwrap(),
            _ => return events.join(" "),
        }
    }
}

pub(crate) fn play(session: &mut Session, choices: &[usize]) -> String {
    play_with(session, &mut (), choices)
}

/// The cells that are not at their default, as `name=value`.
pub(crate) fn state<Game>(session: &Session<Game>) -> String {
    session.cells().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
}
