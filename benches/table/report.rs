//! The table of figures and targets, in Markdown.

use std::fmt;

/// What a figure has to be.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
}

#[derive(Clone, Copy)]
pub(crate) enum Unit {
    Seconds,
    Bytes,
    PerSecond,
    Percent,
    Times,
}

#[derive(Default)]
pub(crate) struct Table {
    rows: Vec<[String; 4]>,
}

impl Table {
    pub(crate) fn figure(&mut self, name: &str, unit: Unit, value: f64) {
        self.rows.push([name.to_owned(), unit.show(value), String::new(), String::new()]);
    }

    pub(crate) fn target(&mut self, name: &str, unit: Unit, value: f64, target: Target) {
        let (sign, bound, met) = match target {
            Target::AtLeast(bound) => ("≥", bound, value >= bound),
            Target::AtMost(bound) => ("≤", bound, value <= bound),
        };
        let verdict = if met { "met" } else { "MISSED" };
        self.rows.push([
            name.to_owned(),
            unit.show(value),
            format!("{sign} {}", unit.show(bound)),
            verdict.into(),
        ]);
    }

    pub(crate) fn absent(&mut self, name: &str, reason: &str) {
        self.rows.push([name.to_owned(), format!("not run: {reason}"), String::new(), String::new()]);
    }
}

impl Unit {
    fn show(self, value: f64) -> String {
        let scales: &[(f64, &str)] = match self {
            Unit::Seconds => &[(1.0, " s"), (1e-3, " ms"), (1e-6, " µs"), (1e-9, " ns")],
            Unit::Bytes => &[(1e6, " MB")],
            Unit::PerSecond => &[(1e6, " million/s")],
            Unit::Percent => return format!("{value:.2}%"),
            Unit::Times => &[(1.0, "×")],
        };
        let (scale, name) =
            scales.iter().find(|(scale, _)| value >= *scale).unwrap_or(&scales[scales.len() - 1]);
        let scaled = value / scale;
        let decimals = usize::from(scaled < 100.0) + usize::from(scaled < 10.0);
        format!("{scaled:.decimals$}{name}")
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "| Measure | Figure | Target | |\n|---|---|---|---|")?;
        self.rows.iter().try_for_each(|row| writeln!(f, "| {} |", row.join(" | ")))
    }
}
