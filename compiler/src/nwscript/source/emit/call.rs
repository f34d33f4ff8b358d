//! Calls of a script's own functions and of the engine's routines. The last argument is worked out first.

use super::names::{Forms, In};
use super::{Emitter, Result};
use crate::diagnostic::{Diagnostic, codes, nearest};
use crate::nwscript::code::Op;
use crate::nwscript::engine::{Kind, Routine};
use crate::nwscript::source::syntax::{Expr, Function, Name};

impl<'a> Emitter<'a> {
    /// A script's own function wins, as a later version of the game may have added a routine of its name.
    pub(super) fn call(&mut self, name: &Name, args: &'a [Expr]) -> Result<Kind> {
        if self.in_constant {
            return Err(self.fault(&codes::TYPE_MISMATCH, &name.span, "expected a constant, found a call"));
        }
        match (self.declarations.functions.get(&name.text), self.engine.routine_named(name.text)) {
            (Some(&Forms { first, body: Some(body), .. }), _) => self.call_function(name, first, body, args),
            (_, Some((number, routine))) => self.call_routine(name, number, routine, args),
            _ => Err(self.unknown_function(name)),
        }
    }

    fn call_function(
        &mut self,
        name: &Name,
        prototype: In<'a, Function>,
        function: In<'a, Function>,
        args: &'a [Expr],
    ) -> Result<Kind> {
        let Function { result, params, .. } = function.node;
        let default = |index: usize| prototype.node.params.get(index)?.value.as_ref();
        self.check_count(name, args, (0..params.len()).map(|index| default(index).is_some()))?;
        self.within(function.source, |emitter| emitter.push_default(result))?;
        let depth = self.depth;
        for (index, param) in params.iter().enumerate().rev() {
            self.within(function.source, |emitter| emitter.variable_cells(&param.ty))?;
            if let Some(arg) = args.get(index) {
                self.value(arg, param.ty.kind)?;
            } else if let Some(value) = default(index) {
                self.within(prototype.source, |emitter| emitter.constant_value(value, param.ty.kind))?;
            }
        }
        let label = self.label_of(name)?;
        self.push(Op::Call(label), self.depth - depth, 0);
        Ok(result.kind)
    }

    fn call_routine(
        &mut self,
        name: &Name,
        number: u16,
        routine: &Routine,
        args: &'a [Expr],
    ) -> Result<Kind> {
        let params = routine.params.iter().take(u8::MAX.into());
        self.check_count(name, args, params.clone().map(|param| param.default.is_some()))?;
        let depth = self.depth;
        for (arg, param) in args.iter().zip(params).rev() {
            match param.kind {
                Kind::Action => self.closure(arg)?,
                kind => self.value(arg, kind)?,
            }
        }
        let action = Op::Action { routine: number, args: args.len() as u8 };
        self.push(action, self.depth - depth, self.cells(routine.result));
        Ok(routine.result)
    }

    fn closure(&mut self, command: &'a Expr) -> Result<()> {
        let (body, after) = (self.label(), self.label());
        self.program.ops.extend([Op::Closure(body), Op::Jump(after)]);
        self.bind(body);
        self.value(command, Kind::Void)?;
        self.push(Op::Return, 0, 0);
        self.bind(after);
        Ok(())
    }

    /// `optional` tells for each parameter whether it has a default.
    fn check_count(
        &self,
        name: &Name,
        args: &[Expr],
        mut optional: impl ExactSizeIterator<Item = bool> + DoubleEndedIterator,
    ) -> Result<()> {
        let most = optional.len();
        let least = optional.rposition(|optional| !optional).map_or(0, |last| last + 1);
        let wanted = match (least, most) {
            _ if (least..=most).contains(&args.len()) => return Ok(()),
            (1, 1) => "1 argument".to_owned(),
            _ if least == most => format!("{most} arguments"),
            _ => format!("{least} to {most} arguments"),
        };
        let message = format!("`{}` takes {wanted}, not {}", name.text, args.len());
        Err(self.fault(&codes::TYPE_MISMATCH, &name.span, message))
    }

    /// The start of a function that has a body, which is written later if this is its first use.
    pub(super) fn label_of(&mut self, name: &Name) -> Result<usize> {
        if let Some(&label) = self.called.get(&name.text) {
            return Ok(label);
        }
        let forms = &self.declarations.functions[&name.text];
        if let (Some(first), Some(second)) = (forms.body, forms.second_body) {
            let earlier = first.source.locate(first.node.name.span.clone());
            return self.within(second.source, |emitter| {
                Err(emitter.twice(&second.node.name).with_related(earlier, "first here"))
            });
        }
        let label = self.label();
        self.called.insert(name.text, label);
        self.waiting.extend(forms.body.map(|body| (body, label)));
        Ok(label)
    }

    fn unknown_function(&self, Name { text, span }: &Name) -> Diagnostic {
        let functions = &self.declarations.functions;
        if functions.contains_key(text) {
            return self.fault(&codes::UNKNOWN_NAME, span, format!("`{text}` has a prototype, but no body"));
        }
        let known =
            functions.keys().copied().chain(self.engine.routines().iter().map(|routine| routine.name));
        self.fault(&codes::UNKNOWN_NAME, span, format!("there is no function `{text}`"))
            .with_suggestion(nearest(text, known))
    }
}
