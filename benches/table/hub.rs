//! Playing, opening and compiling the hub.

use std::hint::black_box;
use std::sync::Arc;

use dlgc_benches::build;
use dlgc_benches::hub::{Contender, Dlgc, Hub, Plain};
use dlgc_vm::{Engine, Pack};

use crate::report::Table;
use crate::report::Target::AtMost;
use crate::report::Unit::{Seconds, Times};
use crate::stopwatch::{per_call, per_unit, ratio};

const NODES: usize = 2000;
const CHECKED_TURNS: u64 = 10_000;

/// Our times in seconds.
#[cfg_attr(not(feature = "peers"), expect(dead_code, reason = "they are compared with the peers'"))]
struct Ours {
    turn: f64,
    open: f64,
    compile: f64,
}

pub(crate) fn measure(table: &mut Table) {
    let hub = Hub::new(NODES);
    let inputs = hub.infinity();
    let bytes: Arc<[u8]> = build(&inputs).into();
    let load = || Pack::load(bytes.clone()).expect("the pack is valid");

    let plain = turn(table, &hub, "plain Rust loop", Plain::new(&hub));
    let interpreter = turn(table, &hub, "dlgc interpreter", Dlgc::new(&load(), Engine::Interpreter));
    let jit = turn(table, &hub, "dlgc JIT", Dlgc::new(&load(), Engine::Jit));
    table.target("Hub turn, interpreter ÷ Rust loop", Times, interpreter / plain, AtMost(4.0));
    table.target("Hub turn, JIT ÷ Rust loop", Times, jit / plain, AtMost(2.5));
    table.target("Hub turn, JIT ÷ interpreter", Times, jit_over_interpreter(&load()), AtMost(1.0));

    let open = timed(table, "Open and verify the hub, dlgc", load);
    let compile = timed(table, "Compile the hub, dlgc", || build(&inputs));
    peers(table, &hub, &Ours { turn: interpreter, open, compile });
}

fn jit_over_interpreter(pack: &Pack) -> f64 {
    const TURNS: u64 = 500_000;
    let [jit, interpreter] = [Engine::Jit, Engine::Interpreter].map(|engine| {
        let mut contender = Dlgc::new(pack, engine);
        move || _ = black_box(contender.play(TURNS))
    });
    ratio(jit, interpreter)
}

#[cfg(feature = "peers")]
fn peers(table: &mut Table, hub: &Hub, ours: &Ours) {
    use dlgc_benches::hub::{Ink, LuaJit, Yarn};

    use crate::report::Target::AtLeast;

    let lua = turn(table, hub, "LuaJIT, JIT off", LuaJit::new(hub, false));
    let lua = lua.min(turn(table, hub, "LuaJIT, JIT on", LuaJit::new(hub, true)));
    let source = hub.ink();
    let json = Ink::compile(&source);
    let image = Ink::image(&json);
    let ink = turn(table, hub, "bladeink from JSON", Ink::load(&json));
    let ink = ink.min(turn(table, hub, "bladeink from its binary image", Ink::load_image(image)));
    turn(table, hub, "Yarn Spinner", Yarn::new(hub));
    table.target("Hub turn, LuaJIT at its best ÷ interpreter", Times, lua / ours.turn, AtLeast(2.0));
    table.target("Hub turn, bladeink at its best ÷ interpreter", Times, ink / ours.turn, AtLeast(300.0));

    let open = timed(table, "Open the hub, bladeink from JSON", || Ink::load(&json));
    timed(table, "Open and verify the hub, bladeink from its binary image", || Ink::load_image(image));
    table.target("Open, bladeink from JSON ÷ dlgc", Times, open / ours.open, AtLeast(300.0));
    let compile = timed(table, "Compile the hub, bladeink", || Ink::compile(&source));
    table.target("Compile, bladeink ÷ dlgc", Times, compile / ours.compile, AtLeast(50.0));
}

#[cfg(not(feature = "peers"))]
fn peers(table: &mut Table, _: &Hub, _: &Ours) {
    table.absent("Hub, LuaJIT, bladeink and Yarn Spinner", "needs `--features peers`");
}

fn turn(table: &mut Table, hub: &Hub, name: &str, mut contender: impl Contender) -> f64 {
    let checksum = Plain::new(hub).play(CHECKED_TURNS);
    assert_eq!(contender.play(CHECKED_TURNS), checksum, "{name} takes another path");
    let name = format!("Hub turn, {name}");
    let seconds = per_unit(&name, |turns| contender.play(turns));
    table.figure(&name, Seconds, seconds);
    seconds
}

fn timed<T>(table: &mut Table, name: &str, call: impl FnMut() -> T) -> f64 {
    let seconds = per_call(name, call);
    table.figure(name, Seconds, seconds);
    seconds
}
