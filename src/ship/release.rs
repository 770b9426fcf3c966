//! An OTP release. `beamtalk_release_maker` writes its boot scripts with systools.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::Arc;

use ring::rand::{SecureRandom, SystemRandom};

use super::{application_files, shared_libraries};
use crate::build::Built;
use crate::diagnostics::{Diagnostic, Error, IoResult, Place, Result, Source};
use crate::erlang::{Term, frames};
use crate::platform::{files, private, text};
use crate::project::{Context, Entry};
use crate::run::Launch;
use crate::store;

const SCRIPT: &str = include_str!("release.sh");
const SETTINGS: [(&str, &str); 2] = [("sys.config", "[].\n"), ("vm.args", include_str!("vm.args"))];
const SETTINGS_FOLDER: &str = "config";
/// A folder with this file is a release, which may be overwritten.
const MARKER: &str = "releases/start_erl.data";
const ERTS_PROGRAMS: [&str; 6] =
    ["beam.smp", "epmd", "erl_child_setup", "erlexec", "heart", "inet_gethost"];

struct Application {
    /// As in `stdlib-4.2`.
    folder_name: String,
    source: PathBuf,
}

/// It replaces an earlier release's code, and keeps its cookie and any other file.
pub fn write(
    context: &Context,
    built: &mut Built,
    entry: Option<&Entry>,
    output: &Path,
    includes_erts: bool,
) -> Result<()> {
    let project = built.project.clone();
    let (name, version) = (project.name().as_str(), project.manifest.package.version.to_string());
    let shown = project.show(output);
    if fs::read_dir(output).is_ok_and(|mut it| it.next().is_some())
        && !output.join(MARKER).is_file()
    {
        return Err(Error::new(format!("{shown} is not empty, and is not a release"))
            .with_help("name a new or empty folder with -o"));
    }
    let scratch = project.layout.build();
    let boot = tempfile::tempdir_in(scratch).cannot("write in", scratch)?;
    let _locks = built.locks.clone();
    let [sys_config, vm_args] = SETTINGS.map(|(file, _)| {
        let path = format!("{SETTINGS_FOLDER}/{file}");
        let location = project.root.join(&path);
        location.is_file().then(|| text::read(&location, &project.show(path))).transpose()
    });
    let own_settings = [sys_config?, vm_args?];
    let (erts, applications) = make_boot_scripts(built, boot.path(), own_settings[0].as_ref())?;

    // First, so that a release that was cut short can be made again.
    files::write_atomically(&output.join(MARKER), format!("{erts} {version}\n").as_bytes())?;
    for old in fs::read_dir(output).cannot("read", output)?.flatten() {
        if old.file_name() == "lib" || old.file_name().as_encoded_bytes().starts_with(b"erts-") {
            files::remove(&old.path())?;
        }
    }
    let mut nifs = Vec::new();
    for Application { folder_name, source } in &applications {
        for path in application_files(source)? {
            let file = source.join(&path);
            files::copy(&file, &output.join("lib").join(folder_name).join(path))?;
            nifs.extend(Some(file).filter(|it| it.extension().is_some_and(|end| end == "so")));
        }
    }
    if includes_erts {
        copy_erts(&built.erlang.root, &format!("erts-{erts}"), nifs, output)?;
    }
    let release = output.join("releases").join(&version);
    for script in ["start.boot", "start_clean.boot"] {
        files::copy(&boot.path().join(script), &release.join(script))?;
    }
    files::copy(&boot.path().join("start.rel"), &release.join(format!("{name}.rel")))?;
    for ((file, default), own) in SETTINGS.into_iter().zip(own_settings) {
        let copy = release.join(file);
        if let Some(own) = own {
            files::write_users_file(&copy, own.text.as_bytes())?;
        } else if !copy.exists() {
            files::write_atomically(&copy, default.replace("@NAME@", name).as_bytes())?;
        }
    }
    // So that the cookie reaches no repository or source archive.
    if !output.join(".gitignore").exists() {
        files::write_atomically(&output.join(".gitignore"), b"*\n")?;
    }
    write_cookie(&output.join("releases"))?;
    let script =
        (SCRIPT.replace("@NAME@", name).replace("@VERSION@", &version).replace("@ERTS@", &erts))
            .replace("@ENTRY@", &entry.map(Entry::to_string).unwrap_or_default());
    files::write_executable(&output.join("bin").join(name), script.as_bytes())?;
    context.ui.status("Created", format_args!("{shown}; start it with {shown}/bin/{name} start"));
    Ok(())
}

/// The VM, with the libraries that it and OTP's own `nifs` take from the installation.
fn copy_erts(root: &Path, erts: &str, nifs: Vec<PathBuf>, output: &Path) -> Result<()> {
    let mut binaries: Vec<_> = nifs.into_iter().filter(|nif| nif.starts_with(root)).collect();
    for program in ERTS_PROGRAMS {
        let path = format!("{erts}/bin/{program}");
        files::copy(&root.join(&path), &output.join(&path))?;
        binaries.push(root.join(path));
    }
    for library in shared_libraries::of_installation(root, &binaries) {
        let name = library.file_name().unwrap_or_default();
        files::copy(&library, &output.join(erts).join("lib").join(name))?;
    }
    Ok(())
}

/// Answers the version of ERTS, and every application of the release.
fn make_boot_scripts(
    built: &mut Built,
    folder: &Path,
    sys_config: Option<&Arc<Source>>,
) -> Result<(String, Vec<Application>)> {
    let package = &built.project.manifest.package;
    let plan = vec![
        ("application", Term::atom(package.name.as_str())),
        ("version", Term::string(package.version.to_string())),
        ("settings", Term::string(sys_config.map_or("[].", |source| &source.text))),
        ("folder", Term::string(folder.to_string_lossy())),
    ];
    let mut launch = Launch::with(built.erlang.isolated_command(), "beamtalk_release_maker", built);
    launch.command.stdin(Stdio::null()).current_dir(folder);
    let (mut vm, socket, _) = launch.start(plan)?;
    let answer = frames::read(&socket).ok().and_then(|frame| Term::decode(&frame));
    vm.wait().cannot("wait for", Path::new("erl"))?;
    let application = |term: &Term| {
        let [name, version, source] = term.as_tuple()? else { return None };
        let folder_name = format!("{}-{}", name.as_atom()?, version.to_text()?);
        Some(Application { source: source.to_text()?.into(), folder_name })
            .filter(|it| !it.folder_name.contains('/'))
    };
    let cause = match answer.as_ref().and_then(Term::as_tuple) {
        Some([_, Term::Integer(line), Term::Integer(column), why]) => {
            let mut problem = Diagnostic::error(why.to_text().unwrap_or_default())
                .with_help("sys.config is one Erlang list, as in `[{shop, [{port, 80}]}].`");
            let (line, column) = (*line as usize, *column as usize);
            problem.place = sys_config.map(|source| Place::at_position(source, line, column));
            return Err(problem.into());
        }
        Some([_, erts, Term::List(all)]) => {
            match erts.to_text().zip(all.iter().map(application).collect()) {
                Some(made) => return Ok(made),
                None => "an application has a version that cannot name a folder".to_owned(),
            }
        }
        Some([_, why]) => why.to_text().unwrap_or_default(),
        _ => "the VM stopped".to_owned(),
    };
    Err(Error::new(format!("could not make the release: {}", cause.trim_end()))
        .with_help("install what is missing, or tell the authors of the package that it names"))
}

fn write_cookie(releases: &Path) -> Result<()> {
    let (path, mut secret) = (releases.join("COOKIE"), [0; 32]);
    SystemRandom::new()
        .fill(&mut secret)
        .map_err(|_| Error::new("the system gives no random numbers"))?;
    if fs::metadata(&path).is_ok_and(|cut| cut.len() == 0) {
        files::remove(&path)?;
    }
    match private::create_file(&path) {
        Err(cause) if cause.kind() == ErrorKind::AlreadyExists => Ok(()),
        made => made.and_then(|mut file| file.write_all(store::hexadecimal(&secret).as_bytes())),
    }
    .cannot("write", &path)?;
    files::ensure_link(&releases.join(".erlang.cookie"), Path::new("COOKIE"))
}
