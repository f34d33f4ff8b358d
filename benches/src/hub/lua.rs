//! The hub as Lua closures. The loop and the dice are in Lua too, so that no turn crosses into Rust.

use mlua::{Function, Lua};

use super::{Contender, Hub, THRESHOLD, VARIABLES, Walk};

/// The locals are copied into the loop, where LuaJIT keeps them in registers.
const PLAY: &str = "
local at, dice, checksum = 0, FIRST_DICE, 0
return function(turns)
  local nodes, texts, picks = nodes, texts, picks
  local bxor, lshift, rshift, rol = bit.bxor, bit.lshift, bit.rshift, bit.rol
  local node, x, sum = at, dice, checksum
  for _ = 1, turns do
    local line, count = nodes[node]()
    local length = #line
    for i = 1, count do length = length + #texts[i] end
    sum = bxor(rol(sum, 5), length)
    x = bxor(x, lshift(x, 13))
    x = bxor(x, rshift(x, 17))
    x = bxor(x, lshift(x, 5))
    node = picks[rshift(rshift(x, 16) * count, 16) + 1]()
  end
  at, dice, checksum = node, x, sum
  return sum
end";

fn source(hub: &Hub) -> String {
    let variables: Vec<_> = (0..VARIABLES).map(|variable| format!("v{variable}")).collect();
    let mut source = format!("local {} = {}\n", variables.join(","), ["0"; VARIABLES].join(","));
    source += "local nodes, texts, picks = {}, {}, {}\n";
    for (index, node) in hub.nodes.iter().enumerate() {
        let mut body = String::new();
        source += "do\n";
        for (number, choice) in node.choices.iter().enumerate() {
            let super::Choice { text, variable, value, target, .. } = choice;
            source += &format!("local function c{number}() v{variable} = {value} return {target} end\n");
            let offer = format!("n = n + 1 texts[n] = {text:?} picks[n] = c{number}");
            body += &match choice.guard {
                Some(guard) => format!("if v{guard} < {THRESHOLD} then {offer} end\n"),
                None => offer + "\n",
            };
        }
        source +=
            &format!("nodes[{index}] = function() local n = 0\n{body}return {:?}, n end\nend\n", node.line);
    }
    source + &PLAY.replace("FIRST_DICE", &Walk::START.dice.to_string())
}

/// A Lua state with the hub in it.
pub struct LuaJit {
    play: Function,
    _state: Lua,
}

impl LuaJit {
    /// Loads the hub, with LuaJIT's compiler on or off.
    pub fn new(hub: &Hub, jit: bool) -> LuaJit {
        let state = Lua::new();
        let switch = if jit { "jit.on()\n" } else { "jit.off()\n" };
        let play = state.load(switch.to_owned() + &source(hub)).eval().expect("the hub is valid Lua");
        LuaJit { play, _state: state }
    }
}

impl Contender for LuaJit {
    fn play(&mut self, turns: u64) -> u32 {
        self.play.call::<i32>(turns).expect("the hub runs") as u32
    }
}
