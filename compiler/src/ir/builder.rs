//! Writes a function, one instruction after another.

use std::sync::Arc;

use super::{
    Arith, Builtin, Callee, Cmp, Definition, FloatArith, Function, FunctionKind, Inst, Invocation, Label,
    NodeId, Place, Reg, Symbol, Type, Value,
};

#[derive(Debug)]
pub(crate) struct Builder {
    function: Function,
}

impl Builder {
    pub(crate) fn passage(name: impl Into<Symbol>, node: Option<NodeId>) -> Builder {
        let mut builder = Builder::routine(name, node, &[], &[]);
        builder.function.kind = FunctionKind::Passage;
        builder
    }

    /// Parameter `n` is `Reg(n)`.
    pub(crate) fn routine(
        name: impl Into<Symbol>,
        node: Option<NodeId>,
        params: &[Type],
        results: &[Type],
    ) -> Builder {
        Builder {
            function: Function {
                kind: FunctionKind::Routine,
                name: name.into(),
                node,
                registers: params.to_vec(),
                params: params.len(),
                results: results.to_vec(),
                labels: 0,
                body: Vec::new(),
            },
        }
    }

    pub(crate) fn finish(self) -> Function {
        debug_assert!(
            self.function.body.last().is_some_and(|last| !last.falls_through()),
            "{self:?} runs past its end"
        );
        self.function
    }

    pub(crate) fn push(&mut self, inst: Inst) {
        self.function.body.push(inst);
    }

    pub(crate) fn reg(&mut self, ty: Type) -> Reg {
        self.function.registers.push(ty);
        Reg(self.function.registers.len() as u32 - 1)
    }

    /// The first register of this type, for a value that is read at once and then done with.
    pub(crate) fn temporary(&mut self, ty: Type) -> Reg {
        let first = self.function.registers.iter().position(|&it| it == ty);
        first.map_or_else(|| self.reg(ty), |at| Reg(at as u32))
    }

    /// Makes room for so many more instructions.
    pub(crate) fn reserve(&mut self, count: usize) {
        self.function.body.reserve_exact(count);
    }

    pub(crate) fn label(&mut self) -> Label {
        self.function.labels += 1;
        Label(self.function.labels - 1)
    }

    /// Puts the label at the next instruction.
    pub(crate) fn bind(&mut self, label: Label) {
        self.push(Inst::Label(label));
    }

    pub(crate) fn jump(&mut self, target: Label) {
        self.push(Inst::Jump(target));
    }

    pub(crate) fn branch(&mut self, cmp: Cmp, lhs: impl Into<Value>, rhs: impl Into<Value>, target: Label) {
        self.push(Inst::Branch { cmp, lhs: lhs.into(), rhs: rhs.into(), target });
    }

    pub(crate) fn assign(&mut self, dst: Reg, src: impl Into<Value>) {
        self.push(Inst::Move { dst, src: src.into() });
    }

    pub(crate) fn arith(&mut self, op: Arith, lhs: impl Into<Value>, rhs: impl Into<Value>) -> Value {
        self.compute(Type::Int, |dst| Inst::Arith { op, dst, lhs: lhs.into(), rhs: rhs.into() })
    }

    pub(crate) fn float_arith(
        &mut self,
        op: FloatArith,
        lhs: impl Into<Value>,
        rhs: impl Into<Value>,
    ) -> Value {
        self.compute(Type::Float, |dst| Inst::FloatArith { op, dst, lhs: lhs.into(), rhs: rhs.into() })
    }

    pub(crate) fn compare(&mut self, cmp: Cmp, lhs: impl Into<Value>, rhs: impl Into<Value>) -> Value {
        self.compute(Type::Bool, |dst| Inst::Compare { cmp, dst, lhs: lhs.into(), rhs: rhs.into() })
    }

    pub(crate) fn builtin(&mut self, builtin: Builtin, args: &[Value]) -> Value {
        self.compute(builtin.signature().1, |dst| Inst::Builtin { builtin, dst, args: args.into() })
    }

    pub(crate) fn roll(&mut self, low: impl Into<Value>, high: impl Into<Value>) -> Value {
        self.compute(Type::Int, |dst| Inst::Roll { dst, low: low.into(), high: high.into() })
    }

    pub(crate) fn load(&mut self, place: Place) -> Value {
        self.compute(place.ty(), |dst| Inst::Load { dst, place })
    }

    pub(crate) fn store(&mut self, place: Place, src: impl Into<Value>) {
        self.push(Inst::Store { place, src: src.into() });
    }

    /// Calls a routine whose results have these types.
    pub(crate) fn call(&mut self, callee: impl Into<Callee>, args: &[Value], results: &[Type]) -> Vec<Value> {
        let results: Box<[Reg]> = results.iter().map(|&ty| self.reg(ty)).collect();
        let values = results.iter().map(|&reg| reg.into()).collect();
        self.push(Inst::Call { callee: callee.into(), args: args.into(), results });
        values
    }

    /// Runs one of the game's actions or functions, and gives its result if it has one.
    pub(crate) fn invoke(
        &mut self,
        definition: &Arc<Definition>,
        actor: impl Into<Value>,
        args: &[Value],
    ) -> Option<Value> {
        let dst = definition.result.map(|ty| self.reg(ty));
        self.push(Inst::Invoke { call: invocation(definition, actor.into(), args), dst });
        dst.map(Value::Reg)
    }

    /// Asks one of the game's conditions. Jumps to `target` if the answer is `wanted`, and else goes on.
    pub(crate) fn branch_on(
        &mut self,
        definition: &Arc<Definition>,
        actor: impl Into<Value>,
        args: &[Value],
        wanted: bool,
        target: Label,
    ) {
        let next = self.label();
        let (if_true, if_false) = if wanted { (target, next) } else { (next, target) };
        self.push(Inst::Test { call: invocation(definition, actor.into(), args), if_true, if_false });
        self.bind(next);
    }

    fn compute(&mut self, ty: Type, inst: impl FnOnce(Reg) -> Inst) -> Value {
        let dst = self.reg(ty);
        self.push(inst(dst));
        dst.into()
    }
}

fn invocation(definition: &Arc<Definition>, actor: Value, args: &[Value]) -> Box<Invocation> {
    debug_assert_eq!(definition.params.len(), args.len(), "arguments of {}", definition.name);
    Box::new(Invocation { definition: definition.clone(), actor, args: args.into() })
}
