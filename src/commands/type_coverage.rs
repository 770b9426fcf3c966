//! The report of `beamtalk type-coverage`.

use std::path::Path;

use serde_json::{Value, json};

use crate::build::{self, ClassCoverage, Subject};
use crate::diagnostics::{Diagnostic, Error, IoResult, Result};
use crate::project::Context;
use crate::terminal::{Ui, printable};

pub struct Request<'a> {
    pub path: Option<&'a Path>,
    pub class: Option<&'a str>,
    pub at_least: Option<f64>,
    pub detail: bool,
    pub json: bool,
}

#[derive(Clone, Copy)]
struct Share {
    typed: usize,
    total: usize,
}

impl Share {
    fn of<'a>(classes: impl IntoIterator<Item = &'a ClassCoverage>) -> Self {
        classes.into_iter().fold(Self { typed: 0, total: 0 }, |sum, class| Self {
            typed: sum.typed + class.typed(),
            total: sum.total + class.total,
        })
    }

    fn percent(self) -> f64 {
        if self.total == 0 { 100.0 } else { 100.0 * self.typed as f64 / self.total as f64 }
    }

    fn rounded(self) -> f64 {
        (self.percent() * 10.0).round() / 10.0
    }
}

pub fn report(context: &Context, request: &Request<'_>) -> Result<()> {
    let subject = Subject::find(context, request.path)?;
    let real = |path| {
        std::fs::canonicalize(context.environment.current_dir.join(path)).cannot("open", path)
    };
    let only = request.path.map(real).transpose()?;
    let mut classes = build::type_coverage(context, &subject, only.as_deref())?;
    if let Some(name) = request.class {
        if classes.iter().all(|it| it.class != name) {
            let error = Diagnostic::error(format!("there is no class `{name}` in these sources"))
                .with_help("leave out `--class` to list them");
            return Err(error.suggesting(name, classes.iter().map(|it| &*it.class)).into());
        }
        classes.retain(|it| it.class == name);
    }
    // The best first, so that those which need work are next to the total.
    classes.sort_by(|a, b| Share::of([b]).percent().total_cmp(&Share::of([a]).percent()));
    let total = Share::of(&classes);
    let missed = request.at_least.filter(|threshold| total.percent() < *threshold);
    match request.json {
        true => {
            context.ui.output(format_args!("{:#}", as_json(&classes, request, missed.is_none())))
        }
        false => print(&context.ui, &classes, request.detail),
    }
    let Some(threshold) = missed else { return Ok(()) };
    let shown = (total.percent() * 10.0).floor() / 10.0;
    Err(Error::new(format!("type coverage is {shown:.1}%, which is below {threshold}%"))
        .with_help("`beamtalk type-coverage --detail` lists the expressions of unknown type"))
}

fn print(ui: &Ui, classes: &[ClassCoverage], detail: bool) {
    let width = |least: usize, length: fn(&ClassCoverage) -> &str| {
        classes.iter().map(|it| length(it).chars().count() + 1).fold(least, usize::max)
    };
    let (files, names) = (width(30, |it| &it.file), width(19, |it| &it.class));
    let row = |file: &str, class: &str, share: Share| {
        let (percent, Share { typed, total }) = (share.percent(), share);
        let row =
            format!("{file:files$}{class:names$}{percent:.1}%  ({typed}/{total} expressions)");
        ui.output(printable(&row));
    };
    ui.output("Type Coverage Report\n====================\n");
    ui.output(format_args!("{:files$}{:names$}Coverage", "File", "Class"));
    classes.iter().for_each(|it| row(&it.file, &it.class, Share::of([it])));
    ui.output("─".repeat(files + names + 21));
    row("Total", "", Share::of(classes));
    if detail && classes.iter().any(|it| !it.dynamic.is_empty()) {
        ui.output("\nDynamic expressions:");
        for (place, reason) in classes.iter().flat_map(|it| &it.dynamic) {
            let (line, column) = place.line_and_column();
            let place = format!("{}:{line}:{column}", place.source.name);
            ui.output(printable(&format!("  {place:46} ({reason})")));
        }
    }
}

fn as_json(classes: &[ClassCoverage], request: &Request<'_>, has_passed: bool) -> Value {
    let class = |class: &ClassCoverage| {
        let mut entry = json!({
            "name": class.class,
            "file": class.file,
            "total": class.total,
            "typed": class.typed(),
            "coverage_percent": Share::of([class]).rounded(),
        });
        if request.detail {
            let places =
                class.dynamic.iter().map(|(place, reason)| (place.line_and_column(), reason));
            let places = places.map(|((line, column), reason)| json!({ "line": line, "column": column, "reason": reason }));
            entry["dynamic"] = places.collect();
        }
        entry
    };
    let total = Share::of(classes);
    let threshold =
        request.at_least.map(|it| if it.fract() == 0.0 { json!(it as u64) } else { json!(it) });
    json!({
        "total_expressions": total.total,
        "typed_expressions": total.typed,
        "coverage_percent": total.rounded(),
        "threshold": threshold,
        "passed": has_passed,
        "classes": Value::from_iter(classes.iter().map(class)),
    })
}
