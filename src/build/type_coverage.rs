//! How many of each class's expressions have a known type.

use std::path::Path;
use std::sync::Arc;

use super::check::each_plan;
use super::freshness::analysis::Goal;
use super::front_end::FrontEnd;
use super::plan::SourceFile;
use super::report::Reporter;
use super::{Subject, Warnings};
use crate::diagnostics::{Place, Result, Source};
use crate::language::{ClassTypes, ExpressionType, FileId, UnitKind};
use crate::platform::text;
use crate::project::Context;

pub struct ClassCoverage {
    pub class: String,
    pub file: String,
    pub total: usize,
    /// Each expression of unknown type, and why.
    pub dynamic: Vec<(Place, &'static str)>,
}

/// Of the user's own sources, or of the files at or below `only`, which may be tests.
pub fn type_coverage(
    context: &Context,
    subject: &Subject,
    only: Option<&Path>,
) -> Result<Vec<ClassCoverage>> {
    let front_end = FrontEnd::new(&context.environment)?;
    let (mut all, mut reporter) = (Vec::new(), Reporter::new(&context.ui, Warnings::Hide));
    each_plan(context, subject, |plan, analyser| {
        let analysis = analyser.run(plan, Goal::Check);
        // What does not parse would be missing from the count.
        reporter.report(
            analysis.files.iter().flatten().flat_map(|it| it.diagnostics.clone()).collect(),
        )?;
        for (unit, planned) in plan.units.iter().enumerate().filter(|(_, it)| it.is_own()) {
            let root = planned.home.as_ref().map(|home| &home.project.root);
            let only = only.filter(|only| root.is_some_and(|root| !root.starts_with(only)));
            let is_wanted = |file: &SourceFile| match only {
                Some(only) => file.location.starts_with(only),
                None => planned.kind != UnitKind::Tests,
            };
            let files = front_end.map(&planned.files, |file, planned| {
                if !is_wanted(planned) {
                    return Ok(Vec::new());
                }
                let source = text::read(&planned.location, &planned.shown)?;
                let classes =
                    analysis.program.expression_types(FileId { unit, file }, &source.text);
                Ok(classes.into_iter().map(|class| ClassCoverage::of(class, &source)).collect())
            });
            all.extend(files.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten());
        }
        Ok(())
    })?;
    Ok(all)
}

impl ClassCoverage {
    fn of(ClassTypes { class, expressions }: ClassTypes, source: &Arc<Source>) -> Self {
        let dynamic = expressions.iter().filter_map(|(span, ty)| match ty {
            ExpressionType::Dynamic(reason) => Some((Place::new(source, span.range()), *reason)),
            ExpressionType::Known(_) => None,
        });
        Self {
            class,
            file: source.name.clone(),
            total: expressions.len(),
            dynamic: dynamic.collect(),
        }
    }

    pub fn typed(&self) -> usize {
        self.total - self.dynamic.len()
    }
}
