//! The dialogs, nodes and imports of a pack, as a game sees them.

use std::fmt;

use super::Pack;
use super::record::{DialogRecord, FieldRecord, ImportRecord, NodeRecord};
use super::section::Table;
use crate::Type;
use crate::bytecode::{DialogId, ImportId, NodeId};

macro_rules! views {
    ($($(#[$doc:meta])* $name:ident($id:ident) = $table:ident: $record:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'a> {
            pub(crate) pack: &'a Pack,
            id: $id,
        }

        impl<'a> $name<'a> {
            #[inline]
            pub(crate) fn new(pack: &'a Pack, id: $id) -> Self {
                $name { pack, id }
            }

            /// What the sources call it.
            pub fn name(&self) -> &'a str {
                self.pack.tables().str(self.record().name)
            }

            /// Its position among those of this pack. Another build may number them differently.
            #[inline]
            pub fn index(&self) -> usize {
                self.id.index()
            }

            #[doc(hidden)]
            #[inline]
            pub fn id(&self) -> $id {
                self.id
            }

            #[inline]
            pub(crate) fn record(&self) -> $record {
                self.pack.tables().$table.at(self.id.0)
            }
        }

        impl PartialEq for $name<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id && self.pack.is(other.pack)
            }
        }

        impl Eq for $name<'_> {}

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.name()).finish()
            }
        }
    )*};
}

views! {
    /// A dialog of a pack.
    Dialog(DialogId) = dialogs: DialogRecord;
    /// A line or a choice of a dialog.
    Node(NodeId) = nodes: NodeRecord;
    /// A condition or action that the dialogs call and that the game may bind.
    Import(ImportId) = imports: ImportRecord;
}

impl<'a> Dialog<'a> {
    /// The path of its source, which tells it from other dialogs of its name.
    pub fn file(&self) -> &'a str {
        self.pack.tables().str(self.record().file)
    }

    /// The family of its source, such as `aurora`.
    pub fn format(&self) -> &'a str {
        self.pack.tables().str(self.record().format)
    }

    /// The owner of the speaker's own cells, unless the talk starts as another instance.
    pub fn speaker(&self) -> &'a str {
        self.pack.tables().str(self.record().speaker)
    }

    /// Whether the player may break off a talk that starts here.
    pub fn can_abort(&self) -> bool {
        self.record().abort.is_some()
    }

    /// Its lines and choices.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'a>> + use<'a> {
        let (pack, record) = (self.pack, self.record());
        (record.first_node..record.end_node).map(move |id| Node::new(pack, NodeId(id)))
    }

    /// The presentation fields that are not at their default, as names and values.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&'a str, &'a str)> + use<'a> {
        fields(self.pack, self.pack.tables().dialog_fields.at(self.id.0))
    }

    /// A presentation field, such as `skippable`.
    pub fn field(&self, name: &str) -> Option<&'a str> {
        field(self.pack, self.pack.tables().dialog_fields.at(self.id.0), name)
    }
}

impl<'a> Node<'a> {
    /// The dialog that holds it.
    pub fn dialog(&self) -> Dialog<'a> {
        Dialog::new(self.pack, self.record().dialog)
    }

    /// The presentation fields that are not at their default, as names and values.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&'a str, &'a str)> + use<'a> {
        fields(self.pack, self.pack.tables().node_fields.at(self.id.0))
    }

    /// A presentation field, such as `voice` or `animation`.
    pub fn field(&self, name: &str) -> Option<&'a str> {
        field(self.pack, self.pack.tables().node_fields.at(self.id.0), name)
    }
}

impl<'a> Import<'a> {
    /// The types of its arguments. The actor is not among them.
    pub fn params(&self) -> impl ExactSizeIterator<Item = Type> + use<'a> {
        self.pack.tables().import_params.at(self.id.0).iter()
    }

    /// The type of its answer, if it gives one.
    pub fn result(&self) -> Option<Type> {
        self.record().result
    }

    /// Whether it has a model that runs while it is unbound.
    pub fn is_modelled(&self) -> bool {
        self.record().modelled
    }

    /// Whether its model was folded into the code, so that it cannot be bound.
    pub fn is_sealed(&self) -> bool {
        self.record().sealed
    }
}

/// Shows the signature, as in `HasItem(string, object) -> bool`.
impl fmt::Display for Import<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        crate::types::write_signature(f, self.params(), self.result())
    }
}

fn fields<'a>(
    pack: &'a Pack,
    fields: Table<'a, FieldRecord>,
) -> impl ExactSizeIterator<Item = (&'a str, &'a str)> {
    fields.iter().map(|field| (pack.tables().str(field.name), pack.tables().str(field.value)))
}

fn field<'a>(pack: &'a Pack, table: Table<'a, FieldRecord>, name: &str) -> Option<&'a str> {
    fields(pack, table).find(|field| field.0 == name).map(|field| field.1)
}
