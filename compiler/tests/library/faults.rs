//! A faulty library gets one error for each fault.

use dlgc_compiler::diagnostic::Severity;

use crate::diagnostics;

fn errors(library: &str) -> Vec<(&'static str, u32)> {
    let errors = diagnostics(library).into_iter().filter(|it| it.severity == Severity::Error);
    errors.map(|error| (error.code.name, error.location.line.unwrap_or_default())).collect()
}

#[test]
fn each_kind_of_fault_has_its_code() {
    for (library, code) in [
        ("cell a int", "syntax"),
        ("action A() { let x = (1 }", "syntax"),
        ("action A() { fmae = 1 }", "unknown-name"),
        ("cell a: int action A() { a = \"one\" }", "type-mismatch"),
        ("cell a(n: int): int condition A() = a(1, 2) > 0", "type-mismatch"),
        ("cell a: int in 1..5", "type-mismatch"),
        ("@sealed cell a: int", "type-mismatch"),
        ("@effect(all) action A()", "type-mismatch"),
        ("def a() -> int = b() def b() -> int = a()", "type-mismatch"),
        ("function A() -> int { return }", "type-mismatch"),
    ] {
        assert_eq!(errors(library), [(code, 1)], "{library}");
    }
}

#[test]
fn reading_goes_on_after_a_fault() {
    let library = "cell a: whole\ncell b: int\naction A( { }\ncondition B() = c > b";
    assert_eq!(errors(library), [("syntax", 1), ("syntax", 3), ("unknown-name", 4)]);
}

#[test]
fn a_mistyped_name_gets_the_nearest() {
    let found = diagnostics("cell fame: int\naction A() { fmae = 1 }");
    assert!(found.iter().any(|it| it.help.as_deref() == Some("did you mean `fame`?")), "{found:?}");
}

#[test]
fn deep_nesting_is_refused_and_not_a_crash() {
    let chain: String = (0..2000).map(|n| format!("def f{n}() -> int = f{}() ", n + 1)).collect();
    for library in [
        format!("condition A() = {}1{}", "(".repeat(50_000), ")".repeat(50_000)),
        format!("condition A() = {}1", "1 + ".repeat(50_000)),
        format!("condition A() = {}1", "!".repeat(50_000)),
        format!("action A() {}{}", "{ if 1 ".repeat(50_000), "{}"),
        format!("{chain} def f2000() -> int = 1"),
    ] {
        assert_eq!(errors(&library).first(), Some(&("limit", 1)), "{}", &library[..40]);
    }
}
