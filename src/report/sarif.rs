//! The findings as a SARIF 2.1.0 log, which code hosts and editors show beside the source.

use std::collections::BTreeMap;
use std::path::Path;

use dlgc_compiler::diagnostic::{Code, Location};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::Finding;
use crate::commands::explain;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(super) fn log(findings: &[Finding], ran: bool) -> Vec<u8> {
    let codes: BTreeMap<_, _> =
        findings.iter().map(|it| (it.diagnostic.code.name, it.diagnostic.code)).collect();
    let names: Vec<_> = codes.keys().copied().collect();
    let mut log = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "dlgc",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": codes.into_values().map(rule).collect::<Value>(),
            }},
            "invocations": [{"executionSuccessful": ran}],
            "columnKind": "unicodeCodePoints",
        }],
    });
    log["runs"][0]["results"] = findings.iter().map(|finding| result(finding, &names)).collect();
    super::json::finish(log.to_string().into_bytes())
}

fn rule(code: &Code) -> Value {
    let page = explain::page(code);
    json!({
        "id": code.name,
        "shortDescription": {"text": explain::summary(code)},
        "fullDescription": {"text": page},
        "help": {"text": page, "markdown": page},
        "defaultConfiguration": {"level": code.severity.name()},
    })
}

fn result(finding: &Finding, rules: &[&str]) -> Value {
    let diagnostic = &finding.diagnostic;
    let mut text = diagnostic.message.clone();
    // Viewers show no logical location, and a binary file has no line to show the message at.
    let extras = [
        ("place", diagnostic.location.line.is_none().then(|| diagnostic.location.to_string())),
        ("engine", diagnostic.engine.as_deref().map(str::to_owned)),
        ("help", diagnostic.help.as_deref().map(str::to_owned)),
        ("steps", Some(finding.steps.join("; "))),
    ];
    for (title, extra) in extras {
        text.extend(extra.filter(|extra| !extra.is_empty()).map(|extra| format!("\n{title}: {extra}")));
    }
    let mut result = json!({
        "ruleId": diagnostic.code.name,
        "ruleIndex": rules.partition_point(|name| *name < diagnostic.code.name),
        "level": diagnostic.severity.name(),
        "message": message(&text),
    });
    if !diagnostic.location.file.is_empty() {
        result["locations"] = json!([location(&diagnostic.location)]);
    }
    if !diagnostic.related.is_empty() {
        let related = diagnostic.related.iter().enumerate().map(|(id, place)| {
            let mut related = location(place);
            related["id"] = id.into();
            related
        });
        result["relatedLocations"] = related.collect();
    }
    if let Some(witness) = &finding.witness {
        result["properties"] = json!({"witness": witness});
    }
    result
}

fn location(place: &Location) -> Value {
    let (uri, in_archive) = uri(&place.file);
    let mut physical = json!({"artifactLocation": {"uri": uri}});
    match (place.line.filter(|line| *line > 0), place.offset) {
        // A position in a member is none in the archive.
        _ if in_archive => {}
        (Some(line), _) => {
            physical["region"] = json!({"startLine": line});
            if let Some(excerpt) = &place.excerpt
                && let Some(column) = excerpt.column()
            {
                physical["region"]["startColumn"] = column.into();
                let width = excerpt.marked().chars().take(1000).take_while(|c| *c != '\n').count();
                physical["region"]["endColumn"] = (column as usize + width).into();
            }
        }
        (None, Some(offset)) => physical["region"] = json!({"byteOffset": offset}),
        (None, None) => {}
    }
    let mut location = json!({"physicalLocation": physical});
    if let Some(dialog) = &place.dialog {
        let name = place.node.as_ref().unwrap_or(dialog);
        let full = place.node.as_ref().map_or(dialog.clone(), |node| format!("{dialog}:{node}"));
        location["logicalLocations"] = json!([{"name": name, "fullyQualifiedName": full}]);
    }
    let label =
        if in_archive { Some(place.to_string()) } else { None }.into_iter().chain(place.label.clone());
    if let Some(label) = label.reduce(|place, label| format!("{place}: {label}")) {
        location["message"] = message(&label);
    }
    location
}

/// The file on disk, and whether the path goes on inside it.
fn uri(file: &str) -> (String, bool) {
    let archive = file.match_indices('#').map(|(at, _)| &file[..at]).find(|start| Path::new(start).is_file());
    let path = archive.unwrap_or(file).replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(path.trim_start_matches("./"), ESCAPED).to_string();
    let absolute = Path::new(&path).is_absolute();
    let uri = if absolute { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded };
    (uri, archive.is_some())
}

/// In SARIF `[text](target)` is a link, which a name from a dialog must not become.
fn message(text: &str) -> Value {
    json!({"text": text.replace("](", "\\](")})
}
