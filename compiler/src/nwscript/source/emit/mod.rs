//! Checks the types of the functions that a script reaches, and writes their code.

mod call;
mod expression;
mod names;
mod statement;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::names::{Declarations, In, Layout, Locals, Place};
use self::statement::Enclosing;
use super::syntax::{Function, Item, Span, Variable};
use super::{File, fault, too_deep};
use crate::diagnostic::{Code, Diagnostic, Source, codes};
use crate::ir::Symbol;
use crate::limits;
use crate::nwscript::code::{Base, Op, Program};
use crate::nwscript::engine::{Engine, Kind};

type Result<T> = std::result::Result<T, Diagnostic>;

/// The script is the last of the files.
pub(in crate::nwscript) fn compile(
    files: &[Arc<File>],
    engine: &Engine,
) -> std::result::Result<Program, Vec<Diagnostic>> {
    let declarations = Declarations::of(files);
    let mut emitter = Emitter::new(&declarations, engine, &files[files.len() - 1].source);
    emitter.start(files).map_err(|fault| vec![fault])?;
    while let Some((function, label)) = emitter.waiting.pop_front() {
        if let Err(fault) = emitter.function(function, label) {
            emitter.faults.push(fault);
        }
    }
    let Emitter { mut program, labels, mut faults, .. } = emitter;
    if !faults.is_empty() {
        faults.truncate(limits::SCRIPT_FAULTS);
        return Err(faults);
    }
    program.ops.iter_mut().filter_map(Op::target_mut).for_each(|target| *target = labels[*target]);
    Ok(program)
}

struct Emitter<'a> {
    declarations: &'a Declarations<'a>,
    engine: &'a Engine,
    /// Its targets are labels until all code is written.
    program: Program,
    labels: Vec<usize>,
    /// The label of each function that is called so far.
    called: FxHashMap<Symbol, usize>,
    waiting: VecDeque<(In<'a, Function>, usize)>,
    layouts: FxHashMap<Symbol, Layout>,
    /// Each counts from the first of them.
    globals: FxHashMap<Symbol, Place>,
    global_cells: u32,
    faults: Vec<Diagnostic>,
    nesting: usize,

    /// The file of the code in hand.
    source: &'a Source,
    /// `None` while the globals are set up.
    function: Option<&'a Function>,
    /// In the value of a constant or the default of a parameter, which no variable or call may be part of.
    in_constant: bool,
    locals: Locals,
    /// The cells in the function's frame: its result, parameters, variables and operands.
    depth: u32,
    enclosing: Vec<Enclosing>,
}

impl<'a> Emitter<'a> {
    fn new(declarations: &'a Declarations<'a>, engine: &'a Engine, source: &'a Source) -> Self {
        Emitter {
            declarations,
            engine,
            program: Program::default(),
            labels: Vec::new(),
            called: FxHashMap::default(),
            waiting: VecDeque::new(),
            layouts: FxHashMap::default(),
            globals: FxHashMap::default(),
            global_cells: 0,
            faults: Vec::new(),
            nesting: 0,
            source,
            function: None,
            in_constant: false,
            locals: Locals::default(),
            depth: 0,
            enclosing: Vec::new(),
        }
    }

    /// Sets up the globals, and calls the entry point.
    fn start(&mut self, files: &'a [Arc<File>]) -> Result<()> {
        let entry =
            ["main", "StartingConditional"].into_iter().find_map(|name| self.declarations.body(name.into()));
        let Some(entry) = entry else {
            let message = "the script has neither `void main()` nor `int StartingConditional()`";
            return Err(self.fault(&codes::UNKNOWN_NAME, &(0..0), message));
        };
        for file in files {
            self.source = &file.source;
            for item in &file.items {
                if let Item::Globals(globals) = item {
                    globals.iter().try_for_each(|global| self.global(global))?;
                }
            }
        }
        self.global_cells = self.depth;
        self.push(Op::AnchorGlobals, 0, 1);

        self.source = entry.source;
        let Function { name, params, result, .. } = entry.node;
        if let Some(param) = params.first().filter(|_| !self.engine.passes_arguments) {
            let message = format!("`{}` can have parameters only in Neverwinter Nights 2", name.text);
            return Err(self.fault(&codes::TYPE_MISMATCH, &param.name.span, message));
        }
        self.push_default(result)?;
        self.program.entry_call = Some(self.program.ops.len());
        let label = self.label_of(name)?;
        self.push(Op::Call(label), 0, 0);
        if result.kind != Kind::Int {
            self.drop_to(0);
        }
        self.push(Op::Return, 0, 0);
        Ok(())
    }

    fn global(&mut self, global: &'a Variable) -> Result<()> {
        let place = self.initialise(global)?;
        if self.globals.insert(global.name.text, place).is_some() {
            return Err(self.twice(&global.name));
        }
        Ok(())
    }

    fn function(&mut self, In { source, node: function }: In<'a, Function>, label: usize) -> Result<()> {
        (self.source, self.function, self.locals) = (source, Some(function), Locals::default());
        self.bind(label);
        self.program.names.insert(self.program.ops.len(), function.name.text);
        self.depth = self.result_cells(&function.result)?;
        for Variable { ty, name, .. } in function.params.iter().rev() {
            self.locals.declare(name.text, Place { base: Base::Top, start: self.depth, kind: ty.kind });
            self.depth += self.variable_cells(ty)?;
            self.check_room(&name.span)?;
        }
        self.scope(function.body.as_deref().unwrap_or_default());
        self.leave(&function.name.span, None)
    }

    /// Writes an instruction that takes and gives so many cells.
    fn push(&mut self, op: Op, taken: u32, given: u32) {
        self.program.ops.push(op);
        self.depth = self.depth - taken + given;
    }

    fn drop_to(&mut self, depth: u32) {
        if let cells @ 1.. = self.depth - depth {
            self.push(Op::Drop(cells), cells, 0);
        }
    }

    fn label(&mut self) -> usize {
        self.labels.push(0);
        self.labels.len() - 1
    }

    fn bind(&mut self, label: usize) {
        self.labels[label] = self.program.ops.len();
    }

    /// Bounds the recursion through constants, defaults and structs, which may rest on each other.
    fn nested<T>(&mut self, span: &Span, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting > limits::SCRIPT_NESTING {
            return Err(self.fault(&codes::LIMIT, span, too_deep()));
        }
        self.check_room(span)?;
        self.nesting += 1;
        let result = work(self);
        self.nesting -= 1;
        result
    }

    /// Does work on a declaration, which may be in another file.
    fn within<T>(&mut self, source: &'a Source, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.source, source);
        let result = work(self);
        self.source = outer;
        result
    }

    fn check_room(&self, span: &Span) -> Result<()> {
        let message = if self.program.ops.len() > limits::SCRIPT_INSTRUCTIONS {
            format!("the script has more than {} instructions", limits::SCRIPT_INSTRUCTIONS)
        } else if self.depth as usize > limits::SCRIPT_STACK {
            format!("the variables here take more than {} cells", limits::SCRIPT_STACK)
        } else {
            return Ok(());
        };
        Err(self.fault(&codes::LIMIT, span, message))
    }

    fn fault(&self, code: &'static Code, span: &Span, message: impl Into<String>) -> Diagnostic {
        fault(code, self.source, span.clone(), message)
    }

    /// Whether faults are past counting, or past a limit that all later code would pass too.
    fn has_given_up(&self) -> bool {
        self.faults.len() >= limits::SCRIPT_FAULTS
            || self.faults.last().is_some_and(|it| *it.code == codes::LIMIT)
    }
}
