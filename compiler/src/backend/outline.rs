//! All that an image says about its dialogs apart from their code: nodes, texts and links.

use dlgc_vm::bytecode::{self, DebugInfo, DialogId, Image, StrId};
use rayon::prelude::*;

use super::program::Numbering;
use super::strings::{StoredPath, Strings};
use crate::Options;
use crate::ir::{Dialog, NodeRef};

/// It numbers its strings by itself, so that it can be made while another thread links the code.
pub(super) struct Outline<'a> {
    strings: Strings<'a>,
    language: StrId,
    dialogs: Vec<bytecode::Dialog>,
    nodes: Vec<bytecode::Node>,
    texts: Vec<bytecode::Text>,
    origins: Vec<bytecode::Origin>,
    edges: Vec<bytecode::Edge>,
}

impl<'a> Outline<'a> {
    pub(super) fn new(
        dialogs: Vec<Dialog>,
        numbering: &Numbering,
        options: &Options,
        stored_path: StoredPath<'a>,
    ) -> Outline<'a> {
        let total = |count: fn(&Dialog) -> usize| dialogs.iter().map(count).sum();
        let (nodes, edges) = (total(|it| it.nodes.len()), total(|it| it.edges.len()));
        let mut strings = Strings::new(stored_path, nodes);
        let stated = dialogs.iter().map(|dialog| dialog.language).find(|tag| !tag.is_empty());
        let mut outline = Outline {
            language: strings.id(options.language.as_deref().map(Into::into).or(stated).unwrap_or_default()),
            strings,
            dialogs: Vec::with_capacity(dialogs.len()),
            nodes: Vec::with_capacity(nodes),
            texts: Vec::with_capacity(1 + total(|it| it.texts.len() - 1)),
            origins: Vec::with_capacity(if options.strip { 0 } else { nodes }),
            edges: Vec::with_capacity(if options.strip { 0 } else { edges }),
        };
        outline.texts.push(bytecode::Text::default());
        for (dialog, id) in dialogs.into_iter().zip(0..) {
            if !options.strip {
                outline.describe(&dialog, DialogId(id), numbering);
            }
            outline.add(dialog, DialogId(id), numbering);
        }
        outline
    }

    fn add(&mut self, dialog: Dialog, id: DialogId, numbering: &Numbering) {
        let (strings, bases) = (&mut self.strings, numbering.bases(id));
        let passage = |local| numbering.passage(id, local);
        let (first_node, first_text) = (self.nodes.len() as u32, self.texts.len() as u32);
        self.nodes.extend(dialog.nodes.iter().map(|node| bytecode::Node {
            dialog: id,
            kind: node.kind,
            name: strings.id(node.name),
            speaker: bases.text(node.speaker),
            text: bases.text(node.text),
            variants: node.variants,
            then: passage(node.then),
            fields: strings.fields(&node.fields),
        }));
        self.texts.extend(dialog.texts.into_iter().skip(1).map(|text| {
            let translations = text.translations.into_iter().map(|form| bytecode::Translation {
                language: strings.id(form.language),
                feminine: form.feminine,
                text: form.text,
            });
            bytecode::Text {
                translations: translations.collect(),
                name: strings.id(text.name),
                source: text.source,
            }
        }));
        self.dialogs.push(bytecode::Dialog {
            name: strings.id(dialog.name),
            file: strings.path(dialog.file),
            format: strings.id(dialog.format.name().into()),
            speaker: strings.id(dialog.speaker),
            start: passage(dialog.start),
            abort: dialog.abort.map(passage),
            nodes: first_node..self.nodes.len() as u32,
            texts: first_text..self.texts.len() as u32,
            lines: dialog.lines as u32,
            choices: dialog.choices as u32,
            fields: strings.fields(&dialog.fields),
        });
    }

    fn describe(&mut self, dialog: &Dialog, id: DialogId, numbering: &Numbering) {
        let (strings, bases) = (&mut self.strings, numbering.bases(id));
        self.origins.extend(dialog.nodes.iter().map(|node| strings.origin(node.origin)));
        self.edges.extend(dialog.edges.iter().filter_map(|edge| {
            Some(bytecode::Edge {
                dialog: id,
                from: edge.from.map(|local| bases.node(local)),
                to: match edge.to {
                    NodeRef::Local(local) => bases.node(local),
                    NodeRef::Foreign(key, local) => numbering.bases(numbering.dialog(key)?).node(local),
                },
                condition: strings.id(edge.condition),
                disabled: edge.disabled,
            })
        }));
    }

    /// Completes an image that has only its code, whose strings these are.
    pub(super) fn join(mut self, code: Image, strings: Strings<'_>) -> Image {
        let (strings, ids) = strings.merge(&self.strings);
        self.renumber_strings(|id| *id = ids[id.index()]);
        let Outline { language, dialogs, nodes, texts, origins, edges, .. } = self;
        let debug = code.debug.map(|debug| DebugInfo { nodes: origins, edges, ..debug });
        Image { strings, language, dialogs, nodes, texts, debug, ..code }
    }

    fn renumber_strings(&mut self, renumber: impl Fn(&mut StrId) + Sync) {
        let renumber_fields = |fields: &mut [(StrId, StrId)]| {
            fields.iter_mut().flat_map(|(name, value)| [name, value]).for_each(&renumber);
        };
        renumber(&mut self.language);
        for it in &mut self.dialogs {
            [&mut it.name, &mut it.file, &mut it.format, &mut it.speaker].into_iter().for_each(&renumber);
            renumber_fields(&mut it.fields);
        }
        self.nodes.par_iter_mut().for_each(|node| {
            renumber(&mut node.name);
            renumber_fields(&mut node.fields);
        });
        self.texts.par_iter_mut().for_each(|text| {
            renumber(&mut text.name);
            text.translations.iter_mut().for_each(|form| renumber(&mut form.language));
        });
        self.origins.iter_mut().flat_map(|it| [&mut it.file, &mut it.source]).for_each(&renumber);
        self.edges.iter_mut().for_each(|edge| renumber(&mut edge.condition));
    }
}
