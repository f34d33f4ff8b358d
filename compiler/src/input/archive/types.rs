//! The type numbers that BioWare's archives have in place of extensions.

use super::flat_name;
use crate::Format;
use crate::input::entry::Content;

/// The file name and content of a typed resource, or nothing for a type that no dialog can refer to.
pub(super) fn typed(name: &[u8], number: u16) -> Option<(String, Content)> {
    let (extension, content) = of_type(number)?;
    Some(([&flat_name(name), ".", extension].concat(), content))
}

/// The two engines use different ranges.
pub(super) fn of_type(number: u16) -> Option<(&'static str, Content)> {
    Some(match number {
        0x3ed => ("itm", Content::Inert),
        0x3ee => ("spl", Content::Inert),
        0x3ef => ("bcs", Content::Inert),
        0x3f0 => ("ids", Content::Support),
        0x3f1 => ("cre", Content::Inert),
        0x3f2 => ("are", Content::Inert),
        0x3f3 => ("dlg", Content::Dialog(Format::Infinity)),
        0x3f6 => ("sto", Content::Inert),
        2009 => ("nss", Content::Support),
        2010 => ("ncs", Content::Support),
        2011 => ("mod", Content::Unknown),
        2014 => ("ifo", Content::Support),
        2017 => ("2da", Content::Support),
        2018 => ("tlk", Content::Support),
        2023 => ("git", Content::Inert),
        2025 => ("uti", Content::Inert),
        2027 => ("utc", Content::Inert),
        2029 => ("dlg", Content::Dialog(Format::Aurora)),
        2042 => ("utd", Content::Inert),
        2044 => ("utp", Content::Inert),
        2056 => ("jrl", Content::Support),
        2057 => ("sav", Content::Unknown),
        2061 => ("hak", Content::Unknown),
        2062 => ("nwm", Content::Unknown),
        3002 => ("rim", Content::Unknown),
        9997 => ("erf", Content::Unknown),
        _ => return None,
    })
}
