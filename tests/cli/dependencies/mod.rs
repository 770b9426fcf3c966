mod checkouts;
mod classes;
mod commands;
mod git;
mod lockfile;
mod paths;
mod registry;
mod solver;
