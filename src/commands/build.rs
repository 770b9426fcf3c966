//! `beamtalk build`: compiles a package or loose files, and ships a package if asked to.

use crate::build::{self, Request, Subject};
use crate::diagnostics::{Error, Result};
use crate::project::Context;
use crate::ship::{self, Product};

pub fn build(
    context: &Context,
    subject: Subject,
    request: &Request,
    product: Option<Product>,
) -> Result<()> {
    match (subject, product) {
        (Subject::Package(root), None) => build::build_all(context, &root, request),
        (Subject::Package(root), Some(product)) => ship::make(context, &root, request, product),
        (Subject::Loose(loose), None) => build::build_loose(context, &loose, request),
        (Subject::Loose(_), Some(_)) => Err(Error::new("only a package can be shipped")
            .with_help("make one with `beamtalk init`, and put the sources in src/")),
    }
}
