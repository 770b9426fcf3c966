//! Larger projects.

mod configuration;
mod indexes;
mod integrity;
mod local;
mod partial;
mod policy;
mod scripts;
mod targets;
mod workspaces;
