//! `beamtalk cache`: finds or empties the store.

use crate::diagnostics::Result;
use crate::erlang::Warm;
use crate::project::Context;

pub fn print_folder(context: &Context) -> Result<()> {
    context.ui.output(context.store()?.cache_folder().display());
    Ok(())
}

pub fn clean(context: &Context) -> Result<()> {
    let store = context.store()?;
    store.clean(&context.ui, Warm::stop_all)?;
    context.ui.status("Removed", store.cache_folder().display());
    Ok(())
}
