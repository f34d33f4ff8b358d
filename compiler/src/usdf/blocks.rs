//! Nests statements into blocks, and mends braces that do not pair up.
//!
//! Every block and key has one proper parent. One that turns up elsewhere is a sign of a missing or a stray
//! brace, and the count of braces and the indentation tell whether that is so, and which brace it is.

use super::findings::{Findings, brief};
use super::keys::BlockKind;
use super::lexer::{Kind, Token};
use super::parser::{Entry, STOPS, Statement};
use super::syntax::{Extent, Span};
use crate::diagnostic::{Diagnostic, Source, codes};
use crate::limits;

#[derive(Debug)]
pub(super) struct Block {
    pub kind: BlockKind,
    pub name: Token,
    pub items: Vec<Item>,
    end: u32,
    indent: Option<usize>,
    /// Its first item is indented further than its name.
    indented: bool,
    brace: Option<Span>,
}

#[derive(Debug)]
pub(super) enum Item {
    Entry(Entry),
    Block(Box<Block>),
}

impl Block {
    fn new(kind: BlockKind, name: Token, indent: Option<usize>) -> Block {
        Block { kind, name, items: Vec::new(), end: 0, indent, indented: false, brace: None }
    }

    pub(super) fn extent(&self) -> Extent {
        Extent { name: self.name.span, end: self.end }
    }

    /// Its last item if that is a block, then that block's, and so on.
    fn last_descendants(&self) -> impl Iterator<Item = &Block> {
        std::iter::successors(Some(self), |block| match block.items.last() {
            Some(Item::Block(child)) => Some(child),
            _ => None,
        })
        .skip(1)
    }
}

pub(super) fn nest(
    statements: &[Statement],
    source: &Source,
    findings: &mut Findings,
) -> Result<Block, Diagnostic> {
    let balance = |statement: &Statement| match statement {
        Statement::Entry(_) => 0,
        Statement::Open(_) => 1,
        Statement::Close(_) => -1,
    };
    let lump = Block::new(BlockKind::Lump, Token { kind: Kind::Other, span: Span::default() }, None);
    let mut nest = Nest { source, findings, open: vec![lump], missing: statements.iter().map(balance).sum() };
    for &statement in statements {
        match statement {
            Statement::Entry(entry) => nest.entry(entry),
            Statement::Open(name) => nest.open(name)?,
            Statement::Close(brace) => nest.close(brace),
        }
    }
    Ok(nest.finish())
}

struct Nest<'a> {
    source: &'a Source,
    findings: &'a mut Findings,
    /// The lump comes first, and stays.
    open: Vec<Block>,
    /// How many more opening braces than closing ones are yet to be explained.
    missing: isize,
}

impl Nest<'_> {
    fn entry(&mut self, entry: Entry) {
        let key = entry.key.text(&self.source.text);
        self.find_parent(entry.key.span, None, |kind| kind.key(key).is_some());
        self.top().items.push(Item::Entry(entry));
    }

    fn open(&mut self, name: Token) -> Result<(), Diagnostic> {
        let kind = BlockKind::named(name.text(&self.source.text));
        let indent = self.find_parent(name.span, Some(kind), |parent| kind.parent() == Some(parent));
        if self.open.len() > limits::LUMP_NESTING {
            let message = format!("blocks are nested more than {} deep", limits::LUMP_NESTING);
            return Err(Diagnostic::new(&codes::LIMIT, self.source.locate(name.span.range()), message));
        }
        self.open.push(Block::new(kind, name, indent));
        Ok(())
    }

    fn close(&mut self, brace: Span) {
        if self.open.len() > 1 {
            self.pop(Some(brace), brace.end);
        } else {
            self.report_stray(brace);
        }
    }

    fn finish(mut self) -> Block {
        if self.open.len() > 1 {
            self.report_unclosed(None, false);
        }
        while self.open.len() > 1 {
            self.pop(None, self.source.text.len() as u32);
        }
        self.open.swap_remove(0)
    }

    fn top(&mut self) -> &mut Block {
        self.open.last_mut().expect("the lump is never closed")
    }

    fn pop(&mut self, brace: Option<Span>, end: u32) {
        if let Some(block) = self.open.pop() {
            self.top().items.push(Item::Block(Box::new(Block { brace, end, ..block })));
        }
    }

    /// Closes or reopens blocks if the evidence is that this statement belongs in another one.
    fn find_parent(
        &mut self,
        at: Span,
        opens: Option<BlockKind>,
        fits: impl Fn(BlockKind) -> bool,
    ) -> Option<usize> {
        let indent = self.indent(at);
        let deeper_than =
            |block: &Block| block.indented.then_some(()).and(indent.zip(block.indent)).map(|(a, b)| a > b);
        let depth = self.open.iter().rposition(|block| fits(block.kind));
        let top = &self.open[self.open.len() - 1];
        let closed = top.last_descendants().enumerate().find(|it| fits(it.1.kind));
        if let Some(outermost) = depth.and_then(|depth| self.open.get(depth + 1)) {
            let count = self.open.len() - 1 - depth.unwrap_or_default();
            let short = self.missing >= count as isize;
            let unclosed = match (opens, deeper_than(outermost)) {
                (Some(_), Some(false)) => true,
                (Some(BlockKind::IfItem), Some(true)) | (None, Some(true) | None) => false,
                _ => short,
            };
            for _ in 0..if unclosed { count } else { 0 } {
                self.report_unclosed(Some(at), opens.is_some());
                self.pop(None, at.start);
            }
        } else if depth.is_none()
            && let Some((index, closed)) = closed
            && closed.brace.is_some()
            && (self.missing < -(index as isize) || (opens.is_some() && deeper_than(closed) == Some(true)))
        {
            (0..=index).for_each(|_| self.reopen());
        }
        let top = self.top();
        if top.items.is_empty() {
            top.indented = indent.zip(top.indent).is_some_and(|(item, name)| item > name);
        }
        indent
    }

    fn reopen(&mut self) {
        if let Some(Item::Block(block)) = self.top().items.last()
            && let Some(brace) = block.brace
        {
            self.report_stray(brace);
        }
        if let Some(Item::Block(block)) = self.top().items.pop() {
            self.open.push(*block);
        }
    }

    /// After a stray brace, each block is closed by the brace that was meant for the one inside it.
    fn report_stray(&mut self, noticed: Span) {
        self.missing += 1;
        let closed_early =
            |block: &&Block| self.brace_indent(block).is_some_and(|(brace, name)| brace > name);
        let culprit = self.open[self.open.len() - 1].last_descendants().take_while(closed_early).last();
        let location = self.source.locate(culprit.and_then(|block| block.brace).unwrap_or(noticed).range());
        self.findings.push(
            Diagnostic::new(&codes::SYNTAX, location, "this `}` is one too many")
                .with_engine("GZDoom ends the enclosing block here, and misreads or drops what follows")
                .with_help("remove it, or add the line that opens its block"),
        );
    }

    /// After a missing brace, each block is closed by the brace that was meant for the one around it.
    fn report_unclosed(&mut self, noticed: Option<Span>, before_block: bool) {
        self.missing -= 1;
        let top = &self.open[self.open.len() - 1];
        let closed_late = |block: &&Block| self.brace_indent(block).is_some_and(|(brace, name)| brace < name);
        let culprit = top.last_descendants().take_while(closed_late).last().unwrap_or(top);
        let name = brief(&culprit.name.text(&self.source.text).to_lowercase());
        let location = self.source.locate(culprit.name.span.range()).with_label("opened here");
        let mut diagnostic =
            Diagnostic::new(&codes::SYNTAX, location, format!("this `{name}` is never closed"));
        diagnostic = match (culprit.brace, noticed) {
            (Some(brace), _) => diagnostic.with_related(
                self.source.locate(brace.range()),
                "by its indentation, this closes an outer block",
            ),
            (None, Some(next)) => {
                diagnostic.with_related(self.source.locate(next.range()), "it should end before this")
            }
            (None, None) => diagnostic,
        };
        let engine = if before_block && !top.kind.is_item_test() {
            "GZDoom takes the next block for an unknown one inside it, and drops that without a message"
        } else {
            STOPS
        };
        self.findings.push(diagnostic.with_engine(engine).with_help("add the missing `}`"));
    }

    /// The indentation of a block's closing brace and of its name.
    fn brace_indent(&self, block: &Block) -> Option<(usize, usize)> {
        self.indent(block.brace?).zip(block.indent)
    }

    /// The column of a token that begins its line.
    fn indent(&self, at: Span) -> Option<usize> {
        const TAB: usize = 4;
        let before = &self.source.text[..at.start as usize];
        let line = before.trim_end_matches([' ', '\t']);
        let advance = |column, blank| if blank == b'\t' { column / TAB * TAB + TAB } else { column + 1 };
        (line.is_empty() || line.ends_with('\n')).then(|| before[line.len()..].bytes().fold(0, advance))
    }
}
