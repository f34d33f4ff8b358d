//! Gives the findings in script text their places.

use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::infinity::talk::Talk;

pub(super) fn check(talk: &Talk<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let setting = talk.setting;
    let triggers = talk.dlg.triggers().map(|(part, text)| (part, text, &setting.triggers[&text].findings));
    let actions = talk.dlg.actions().map(|(part, text)| (part, text, &setting.actions[&text].findings));
    for (part, text, findings) in triggers.chain(actions).filter(|(.., findings)| !findings.is_empty()) {
        let text: Arc<str> = text.as_str().into();
        diagnostics.extend(findings.iter().map(|(span, finding)| {
            let location = talk.place(part).with_excerpt(text.clone(), span.clone());
            Diagnostic { location: location.into(), ..finding.clone() }
        }));
    }
}
