//! The `.app` file that makes a folder of modules an OTP application.

use crate::build::plan::{Plan, UnitHome, UnitPlan};
use crate::diagnostics::Result;
use crate::erlang::Term;
use crate::language::{self, Program, UnitKind};
use crate::naming::RUNTIME_APPLICATION;
use crate::platform::files;
use crate::terminal::Ui;

pub struct AppFile<'a> {
    pub name: &'a str,
    pub description: &'a str,
    pub version: &'a str,
    /// What must start first, besides `kernel` and `stdlib`.
    pub dependencies: Vec<&'a str>,
    /// The callback module and its argument.
    pub start: Option<(&'a str, Term)>,
    pub sources: &'a [language::File],
    pub erlang_modules: Vec<&'a str>,
}

impl AppFile<'_> {
    pub fn to_text(&self) -> String {
        let mut modules: Vec<&str> = self.sources.iter().map(|file| file.module.as_str()).collect();
        modules.extend(&self.erlang_modules);
        modules.sort_unstable();
        let applications = ["kernel", "stdlib"].iter().chain(&self.dependencies).copied();
        let mut properties = vec![
            Term::pair("description", Term::string(self.description)),
            Term::pair("vsn", Term::string(self.version)),
            Term::pair("modules", Term::list(modules.into_iter().map(Term::atom))),
            Term::pair("registered", Term::list([])),
            Term::pair("applications", Term::list(applications.map(Term::atom))),
        ];
        if let Some((module, argument)) = &self.start {
            properties.push(Term::pair("mod", Term::pair(module, argument.clone())));
        }
        let lines = |terms: &[Term], indent: &str| {
            terms.iter().map(|term| format!("{indent}{term}")).collect::<Vec<_>>().join(",\n")
        };
        format!(
            "{{application, {}, [\n{},\n    {{env, [\n{}\n    ]}}\n]}}.\n",
            Term::atom(self.name),
            lines(&properties, "    "),
            lines(&self.environment(), "        "),
        )
    }

    /// The runtime finds classes, protocols and extensions through these keys.
    fn environment(&self) -> [Term; 4] {
        let (mut classes, mut protocols, mut extensions) = (Vec::new(), Vec::new(), Vec::new());
        for language::File { module, index, .. } in self.sources {
            let outline = &index.outline;
            if let Some(class) = &outline.class {
                let superclass = outline.superclass.as_deref().unwrap_or("nil");
                classes.push(Term::tuple([module, class, superclass].map(Term::atom)));
            }
            protocols.extend(outline.protocols.iter().map(|n| Term::pair(module, Term::atom(n))));
            if outline.has_extensions {
                extensions.push(Term::atom(module));
            }
        }
        [
            Term::pair("classes", Term::List(classes)),
            Term::pair(
                "native_modules",
                Term::list(self.erlang_modules.iter().copied().map(Term::atom)),
            ),
            Term::pair("protocols", Term::List(protocols)),
            Term::pair("extensions", Term::List(extensions)),
        ]
    }
}

pub fn write_all(plan: &Plan<'_>, program: &Program, ui: &Ui) -> Result<()> {
    for (unit, compiled) in plan.units.iter().zip(program.units()) {
        let Some(home) = &unit.home else { continue };
        let text = package_app_file(plan, unit, home, &compiled.files);
        let path = home.output.app_file(&home.application);
        if files::write_if_changed(&path, text.as_bytes())? && unit.kind != UnitKind::Tests {
            ui.status("  Generating", format_args!("{}.app", home.application));
        }
    }
    Ok(())
}

fn package_app_file(
    plan: &Plan<'_>,
    unit: &UnitPlan<'_>,
    home: &UnitHome<'_>,
    sources: &[language::File],
) -> String {
    let manifest = &home.project.manifest;
    let dependencies = unit.dependencies.iter().map(|&index| plan.units[index].package.as_str());
    let application = manifest.application.as_ref().filter(|_| unit.kind != UnitKind::Tests);
    let supervisor = application.and_then(|application| {
        let name = &application.supervisor;
        let defines = |file: &&language::File| file.index.outline.class.as_ref() == Some(name);
        Some(Term::pair(&sources.iter().find(defines)?.module, Term::atom(name)))
    });
    let app_file = AppFile {
        name: &home.application,
        description: manifest.package.description.as_deref().unwrap_or(&unit.package),
        version: &manifest.package.version.to_string(),
        dependencies: dependencies
            .chain(home.hex_applications.clone())
            .chain([RUNTIME_APPLICATION])
            .collect(),
        start: supervisor.map(|supervisor| ("beamtalk_application", supervisor)),
        sources,
        erlang_modules: unit.native.iter().map(|file| file.module.as_str()).collect(),
    };
    app_file.to_text()
}
