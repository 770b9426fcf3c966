//! What `lint` prints: the diagnostics, then their totals by category.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use crate::diagnostics::{Category, Diagnostic, Label, Place, Severity};
use crate::terminal::{Ui, count};

const SEVERITIES: [Severity; 4] =
    [Severity::Error, Severity::Warning, Severity::Lint, Severity::Hint];

pub struct Summary<'a> {
    pub diagnostics: &'a [Diagnostic],
    pub files: usize,
}

/// How many there are of each of [`SEVERITIES`].
#[derive(Default)]
struct Totals([usize; SEVERITIES.len()]);

impl Summary<'_> {
    pub fn print_text(&self, ui: &Ui) {
        if self.diagnostics.is_empty() {
            return;
        }
        ui.report_all(self.diagnostics);
        let (all, by_category) = self.totals();
        let width = by_category.keys().map(String::len).fold("Total".len(), usize::max);
        ui.note(format_args!("Diagnostic summary ({}):", count(self.files, "file")));
        for (category, totals) in by_category {
            ui.note(format_args!("  {category:width$}  {}", totals.in_words()));
        }
        ui.note(format_args!("  {:width$}  {}  ({})", "Total", all.sum(), all.in_words()));
    }

    pub fn print_json(&self, ui: &Ui) {
        self.diagnostics.iter().for_each(|diagnostic| ui.output(line(diagnostic)));
        let (all, by_category) = self.totals();
        let by_category = by_category.into_iter().map(|(category, totals)| {
            let mut object = totals.to_json();
            object.insert("total".into(), totals.sum().into());
            (category, Value::Object(object))
        });
        ui.output(json!({
            "type": "summary",
            "files_checked": self.files,
            "totals_by_severity": all.to_json(),
            "totals_by_category": Map::from_iter(by_category),
            "total": all.sum(),
        }));
    }

    fn totals(&self) -> (Totals, BTreeMap<String, Totals>) {
        let (mut all, mut by_category) = (Totals::default(), BTreeMap::<_, Totals>::new());
        for Diagnostic { severity, category, .. } in self.diagnostics {
            all.add(*severity);
            by_category.entry(title(*category)).or_default().add(*severity);
        }
        (all, by_category)
    }
}

impl Totals {
    fn add(&mut self, severity: Severity) {
        for (total, kind) in self.0.iter_mut().zip(SEVERITIES) {
            *total += usize::from(kind == severity);
        }
    }

    fn sum(&self) -> usize {
        self.0.iter().sum()
    }

    fn named(&self) -> impl Iterator<Item = (&'static str, usize)> {
        SEVERITIES.map(Severity::name).into_iter().zip(self.0)
    }

    /// `2 warning, 1 lint`
    fn in_words(&self) -> String {
        let present = self.named().filter(|(_, total)| *total > 0);
        Vec::from_iter(present.map(|(name, total)| format!("{total} {name}"))).join(", ")
    }

    fn to_json(&self) -> Map<String, Value> {
        self.named().map(|(name, total)| (name.into(), total.into())).collect()
    }
}

/// `UnresolvedClass`, as the reference toolchain's summaries spell it.
fn title(category: Option<Category>) -> String {
    category.map_or("Other".into(), |category| format!("{category:?}"))
}

fn line(diagnostic: &Diagnostic) -> Value {
    let place = diagnostic.place.as_ref();
    let position = place.map(Place::line_and_column);
    let note = |Label { place, text }: &Label| {
        let Place { source, span } = place;
        json!({ "message": text, "file": source.name, "span_start": span.start, "span_end": span.end })
    };
    json!({
        "file": place.map(|place| &place.source.name),
        "severity": diagnostic.severity.name(),
        "message": diagnostic.message,
        "span_start": place.map(|place| place.span.start),
        "span_end": place.map(|place| place.span.end),
        "hint": diagnostic.help,
        "notes": Vec::from_iter(diagnostic.labels.iter().map(note)),
        "line": position.map(|(line, _)| line),
        "column": position.map(|(_, column)| column),
        "category": diagnostic.category.map(Category::name),
        "rule": diagnostic.rule,
        "fixable": !diagnostic.edits.is_empty(),
    })
}
