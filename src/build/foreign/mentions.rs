//! Tells whether a file that a package's build made depends on the folder that it was made in.

use std::path::Path;

use memchr::memmem::Finder;
use object::read::archive::ArchiveFile;
use object::{Object, ObjectSection, SectionKind};

/// The endings of the names that `assert` and `__FILE__` leave in code, only to be printed.
const SOURCE_ENDINGS: &[&str] = &["c", "cc", "cpp", "cxx", "h", "hh", "hpp", "inc", "rs", "zig"];

pub fn mentions(name: &str, bytes: &[u8], folder: &Path) -> bool {
    // A module names its source only for stack traces.
    !name.ends_with(".beam")
        && is_in_file(bytes, &Finder::new(folder.as_os_str().as_encoded_bytes()))
}

fn is_in_file(bytes: &[u8], folder: &Finder<'_>) -> bool {
    if folder.find(bytes).is_none() {
        return false;
    }
    if let Ok(archive) = ArchiveFile::parse(bytes) {
        let mut members = archive.members().flatten().flat_map(|member| member.data(bytes));
        return members.any(|member| is_in_file(member, folder));
    }
    let Ok(object) = object::File::parse(bytes) else { return true };
    let extent = |section: &object::Section<'_, '_>| {
        section.file_range().map(|(start, length)| start as usize..(start + length) as usize)
    };
    let is_for_debuggers = |section: &object::Section<'_, '_>| {
        matches!(section.kind(), SectionKind::Debug | SectionKind::DebugString | SectionKind::Other)
            || section.kind() == SectionKind::OtherString
            || section.name().is_ok_and(|name| name == ".strtab")
    };
    let ignored: Vec<_> =
        object.sections().filter(is_for_debuggers).flat_map(|it| extent(&it)).collect();
    // Mach-O keeps its symbols, with the paths of their object files, after the last section.
    let end = object.sections().flat_map(|it| extent(&it)).map(|it| it.end).max().unwrap_or(0);
    folder.find_iter(&bytes[..end.min(bytes.len())]).any(|start| {
        !ignored.iter().any(|range| range.contains(&start)) && !names_a_source(&bytes[start..])
    })
}

fn names_a_source(text: &[u8]) -> bool {
    let path =
        text.split(|byte| !byte.is_ascii_graphic() || *byte == b':').next().unwrap_or_default();
    let ending = path.rsplit(|&byte| byte == b'.').next().unwrap_or_default();
    SOURCE_ENDINGS.iter().any(|known| known.as_bytes() == ending)
}
