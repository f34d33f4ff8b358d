//! Binds the imports of a pack to a game.

mod handler;

use std::fmt;
use std::sync::Arc;

pub use handler::{Handler, HostCall};

use crate::{Import, Pack, Reply, Type};

pub(crate) type HostFn<Game> = Arc<dyn Fn(&mut Game, &mut HostCall<'_>) -> Reply<'static> + Send + Sync>;

/// What runs the bytecode. The results are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Runs everywhere.
    #[default]
    Interpreter,
    /// Compiles hot loops to native code. It is the interpreter where the feature `jit` is off or the machine
    /// is not supported.
    Jit,
    /// For tests: compiles all that it can, the first time it runs.
    #[doc(hidden)]
    EagerJit,
}

/// Says which conditions and actions the game answers itself. The others run their models, or become events.
///
/// Names match in any letter case. Where two games in one pack share a name, a binding serves each import
/// that it fits.
pub struct Linker<Game = ()> {
    pack: Pack,
    bindings: Vec<Option<HostFn<Game>>>,
    engine: Engine,
}

impl<Game> Linker<Game> {
    /// Starts with every import unbound.
    pub fn new(pack: &Pack) -> Self {
        Linker { pack: pack.clone(), bindings: vec![None; pack.imports().len()], engine: Engine::default() }
    }

    /// Binds a closure that takes `&mut Game` and then the import's arguments. See [`Handler`] for the types.
    pub fn bind<Signature, H: Handler<Game, Signature>>(
        &mut self,
        name: &str,
        handler: H,
    ) -> Result<&mut Self, LinkError> {
        let host: HostFn<Game> = Arc::new(move |game, call| handler.call(game, call));
        self.install(name, Some((H::PARAMS, H::RESULT)), host)
    }

    /// Binds a closure that suits any signature. It also sees the actor and the cells, and may reply `Later`.
    /// A reply of the wrong type is a fault.
    ///
    /// ```
    /// # use dlgc_vm::*;
    /// # let pack = Pack::load(include_bytes!("../../tests/golden/v1.dpk"))?;
    /// let mut linker = Linker::<Vec<String>>::new(&pack);
    /// for import in pack.imports().filter(|import| import.result().is_none()) {
    ///     linker.bind_dynamic(import.name(), |log, host| {
    ///         log.push(format!("{} runs {:?}", host.call().actor(), host.call()));
    ///         Reply::Done
    ///     })?;
    /// }
    /// assert_eq!(linker.unbound().map(|import| import.name()).collect::<Vec<_>>(), ["HasGold"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn bind_dynamic(
        &mut self,
        name: &str,
        handler: impl Fn(&mut Game, &mut HostCall<'_>) -> Reply<'static> + Send + Sync + 'static,
    ) -> Result<&mut Self, LinkError> {
        self.install(name, None, Arc::new(handler))
    }

    /// Makes each call pause the talk until [`Session::answer`](crate::Session::answer).
    ///
    /// ```
    /// # use dlgc_vm::*;
    /// # let pack = Pack::load(include_bytes!("../../tests/golden/v1.dpk"))?;
    /// let mut linker = Linker::new(&pack);
    /// let mut session = Session::new(&linker.bind_later("HasGold")?.link(), 0);
    /// session.start("ferry")?;
    /// session.step(&mut ())?; // The greeting.
    /// assert!(matches!(session.step(&mut ())?, Step::Call(call) if call.is_pending()));
    /// session.answer(true)?;
    /// assert!(matches!(session.step(&mut ())?, Step::Menu(menu) if menu.len() == 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn bind_later(&mut self, name: &str) -> Result<&mut Self, LinkError> {
        self.bind_dynamic(name, |_, _| Reply::Later)
    }

    /// The imports that could be bound and are not.
    pub fn unbound(&self) -> impl Iterator<Item = Import<'_>> {
        self.pack.imports().filter(|import| !import.is_sealed() && self.bindings[import.index()].is_none())
    }

    /// Chooses the engine. The default is the interpreter.
    pub fn engine(&mut self, engine: Engine) -> &mut Self {
        self.engine = engine;
        self
    }

    /// Makes a program with the bindings so far.
    pub fn link(&self) -> Program<Game> {
        let bound = self.bindings.iter().map(Option::is_some).collect();
        let core = Core {
            pack: self.pack.clone(),
            bound,
            #[cfg(feature = "jit")]
            jit: (self.engine != Engine::Interpreter)
                .then(|| crate::jit::Jit::new(self.engine == Engine::EagerJit)),
        };
        Program(Arc::new(Linked { core, bindings: self.bindings.clone() }))
    }

    fn install(
        &mut self,
        name: &str,
        signature: Option<(&[Type], Option<Type>)>,
        host: HostFn<Game>,
    ) -> Result<&mut Self, LinkError> {
        for index in select(&self.pack, name, signature)? {
            self.bindings[index] = Some(host.clone());
        }
        Ok(self)
    }
}

/// The positions of the imports that a binding serves.
fn select(
    pack: &Pack,
    name: &str,
    signature: Option<(&[Type], Option<Type>)>,
) -> Result<Vec<usize>, LinkError> {
    let (mut fitting, mut misfit, mut exists) = (Vec::new(), None, false);
    for import in pack.imports_named(name) {
        exists = true;
        match signature {
            _ if import.is_sealed() => {}
            Some((params, result)) if !handler::fits(&import, params, result) => {
                misfit.get_or_insert((import, params, result));
            }
            _ => fitting.push(import.index()),
        }
    }
    match misfit {
        _ if !fitting.is_empty() => Ok(fitting),
        Some((import, params, result)) => {
            let mut found = String::new();
            crate::types::write_signature(&mut found, params.iter().copied(), result)
                .expect("a String takes any text");
            Err(LinkError::Signature { name: name.into(), expected: import.to_string(), found })
        }
        None if exists => Err(LinkError::Sealed(name.into())),
        None => Err(LinkError::Unknown(name.into())),
    }
}

/// Why an import could not be bound.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// No dialog of the pack calls it.
    #[error("the pack has no import `{0}`")]
    Unknown(String),
    /// Its model was folded into the code.
    #[error("the import `{0}` is sealed: its model was folded into the code when the pack was built")]
    Sealed(String),
    /// The closure has other types than the import.
    #[error("the closure for `{name}` has the signature `{found}`, but the import is `{expected}`")]
    Signature {
        /// The import.
        name: String,
        /// Its signature.
        expected: String,
        /// That of the closure.
        found: String,
    },
}

/// A pack with its bindings, for any number of sessions on any threads. Clones share everything.
pub struct Program<Game = ()>(pub(crate) Arc<Linked<Game>>);

pub(crate) struct Linked<Game> {
    pub core: Core,
    pub bindings: Vec<Option<HostFn<Game>>>,
}

/// The part of a program that does not depend on the type of the game.
pub(crate) struct Core {
    pub pack: Pack,
    /// For each import.
    pub bound: Vec<bool>,
    #[cfg(feature = "jit")]
    pub jit: Option<crate::jit::Jit>,
}

impl<Game> Program<Game> {
    /// The pack that it runs.
    pub fn pack(&self) -> &Pack {
        &self.0.core.pack
    }

    /// How many stretches of code have been compiled to native code so far.
    #[cfg(feature = "jit")]
    #[doc(hidden)]
    pub fn compiled_regions(&self) -> usize {
        self.0.core.jit.as_ref().map_or(0, crate::jit::Jit::compiled_regions)
    }
}

impl<Game> Clone for Program<Game> {
    fn clone(&self) -> Self {
        Program(self.0.clone())
    }
}

impl<Game> fmt::Debug for Program<Game> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("pack", self.pack()).finish_non_exhaustive()
    }
}

impl<Game> fmt::Debug for Linker<Game> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Linker")
            .field("pack", &self.pack)
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}
