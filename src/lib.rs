//! The `beamtalk` tool. Start reading at `cli`.
