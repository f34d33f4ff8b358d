//! What a game offers to its scripts: numbered routines, and constants.

mod import;
mod kind;
mod table;
mod traits;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

pub(super) use self::import::Import;
pub(super) use self::kind::Kind;
use super::code::Op;
use crate::Game;
use crate::ir::Symbol;
use crate::library::Library;

pub(super) struct Engine {
    data: &'static dlgc_stdlib::nwscript::Engine,
    /// A dialog gives arguments to a script's entry point.
    pub passes_arguments: bool,
    routines: Vec<Routine>,
    /// Its own types, such as `effect`.
    handles: Vec<Symbol>,
    numbers: FxHashMap<Symbol, u16>,
    /// Only sources need them, so they are read on first use.
    built_in_constants: OnceLock<Constants>,
    described_constants: Constants,
    models: Arc<Library>,
    user_library: Arc<Library>,
    imports: Vec<OnceLock<Import>>,
}

type Constants = FxHashMap<Symbol, (Kind, Op)>;

pub(super) struct Routine {
    pub name: Symbol,
    pub params: Vec<Parameter>,
    pub result: Kind,
    pub special: Option<Special>,
}

pub(super) struct Parameter {
    pub kind: Kind,
    /// Pushes its default.
    pub default: Option<Vec<Op>>,
}

/// A routine that is part of the language rather than a call of the game.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Special {
    /// Has another object run a closure.
    Assign,
    Delay,
    /// Runs a closure as an action of the same object.
    Do,
    Execute,
    NamedParameter,
    SetNamedParameter,
    NumberedParameter,
    StringParameter,
    Abort,
    LongJump,
}

impl Engine {
    pub(super) fn built_in(game: Game, user_library: &Arc<Library>) -> Engine {
        let mut engine = Engine {
            data: data(game),
            passes_arguments: game == Game::Nwn2,
            routines: Vec::new(),
            handles: Vec::new(),
            numbers: FxHashMap::default(),
            built_in_constants: OnceLock::new(),
            described_constants: Constants::default(),
            models: Library::built_in(data(game).models),
            user_library: user_library.clone(),
            imports: Vec::new(),
        };
        engine.set_routines(table::routines(engine.data.routines.text));
        engine
    }

    /// Replaces the first routines. The others stay, for scripts from a later version of the game.
    pub(super) fn set_routines(&mut self, mut routines: Vec<Routine>) {
        routines.extend(self.routines.drain(..).skip(routines.len()));
        routines.truncate(u16::MAX.into());
        let numbered = routines.iter().enumerate().rev();
        self.numbers = numbered.map(|(number, routine)| (routine.name, number as u16)).collect();
        self.imports = routines.iter().map(|_| OnceLock::new()).collect();
        let kinds =
            routines.iter().flat_map(|it| it.params.iter().map(|param| param.kind).chain([it.result]));
        self.handles =
            kinds.filter_map(|kind| if let Kind::Handle(name) = kind { Some(name) } else { None }).collect();
        self.handles.sort_unstable();
        self.handles.dedup();
        self.routines = routines;
    }

    pub(super) fn set_constant(&mut self, name: Symbol, value: (Kind, Op)) {
        self.described_constants.insert(name, value);
    }

    pub(super) fn routine(&self, number: u16) -> Option<&Routine> {
        self.routines.get(usize::from(number))
    }

    pub(super) fn routine_named(&self, name: Symbol) -> Option<(u16, &Routine)> {
        self.numbers.get(&name).map(|&number| (number, &self.routines[usize::from(number)]))
    }

    pub(super) fn routines(&self) -> &[Routine] {
        &self.routines
    }

    pub(super) fn handles(&self) -> &[Symbol] {
        &self.handles
    }

    pub(super) fn constant(&self, name: Symbol) -> Option<(Kind, Op)> {
        self.described_constants.get(&name).or_else(|| self.built_in_constants().get(&name)).copied()
    }

    pub(super) fn constant_names(&self) -> impl Iterator<Item = Symbol> {
        self.described_constants.keys().chain(self.built_in_constants().keys()).copied()
    }

    fn built_in_constants(&self) -> &Constants {
        self.built_in_constants.get_or_init(|| table::constants(self.data.constants.text))
    }

    /// The built-in declarations, among which are those that the language itself needs.
    pub(super) fn models(&self) -> &Library {
        &self.models
    }

    pub(super) fn import(&self, number: u16) -> &Import {
        self.imports[usize::from(number)].get_or_init(|| {
            let routine = &self.routines[usize::from(number)];
            let declared =
                [&self.user_library, &self.models].map(|library| library.definition(&routine.name));
            Import::new(routine, declared.into_iter().flatten().next())
        })
    }
}

fn data(game: Game) -> &'static dlgc_stdlib::nwscript::Engine {
    match game {
        Game::Nwn2 => &dlgc_stdlib::nwscript::NWN2,
        Game::Kotor => &dlgc_stdlib::nwscript::KOTOR,
        Game::Kotor2 => &dlgc_stdlib::nwscript::KOTOR2,
        _ => &dlgc_stdlib::nwscript::NWN,
    }
}

impl Routine {
    pub(super) fn new(name: Symbol, params: Vec<Parameter>, result: Kind) -> Routine {
        let special = match name.as_str() {
            "AssignCommand" | "AssignCutsceneActionToObject" => Some(Special::Assign),
            "DelayCommand" => Some(Special::Delay),
            "ActionDoCommand" => Some(Special::Do),
            "ExecuteScript" => Some(Special::Execute),
            "GetScriptParam" => Some(Special::NamedParameter),
            "SetScriptParam" => Some(Special::SetNamedParameter),
            "GetScriptParameter" => Some(Special::NumberedParameter),
            "GetScriptStringParameter" => Some(Special::StringParameter),
            "AbortRunningScript" => Some(Special::Abort),
            "LongJmp" => Some(Special::LongJump),
            _ => None,
        };
        Routine { name, params, result, special }
    }
}
