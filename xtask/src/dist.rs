//! Building the wheel and the plain archive of a release.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use duct::cmd;

const MATURIN: &str = "maturin==1.16.0";
/// Zig links against an old glibc, and compiles the C code of our dependencies for it.
const ZIG: &str = "ziglang==0.17.1";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Build for this machine alone and without optimisation, to try the packaging quickly
    #[arg(long)]
    debug: bool,
}

/// Leaves the wheel, the archive and their checksums in `target/dist/`.
pub(crate) fn run(root: &Path, args: &Args) -> Result<()> {
    let target = env::var_os("CARGO_TARGET_DIR").map_or(root.join("target"), PathBuf::from);
    let needs_zig = cfg!(target_os = "linux") && !args.debug;
    let packages: &[&str] = if needs_zig { &[MATURIN, ZIG] } else { &[MATURIN] };
    let (dist, tools) = (target.join("dist"), install_tools(&target.join("dist-tools"), packages)?);
    fs::remove_dir_all(&dist).ok();

    let host = cmd!("rustc", "--print", "host-tuple").read()?;
    let unoptimised = ["", "-cnf", "-gen", "-oracle", "-subject"]
        .map(|suffix| format!("profile.dev.package.countercheck{suffix}.opt-level=0"));
    let mut maturin = vec!["build", "--locked", "--strip"];
    maturin.extend(["--manifest-path", "crates/countercheck/Cargo.toml"]);
    let built = if args.debug {
        maturin.extend(unoptimised.iter().flat_map(|setting| ["--config", setting]));
        target.join("debug")
    } else {
        maturin.extend(["--release", "--target", &host]);
        target.join(&host).join("release")
    };
    if needs_zig {
        // maturin fails if the program needs a glibc later than 2.17.
        maturin.extend(["--zig", "--compatibility", "manylinux2014"]);
    }
    let out = dist.to_string_lossy();
    let path = env::join_paths(
        [tools.clone()]
            .into_iter()
            .chain(env::split_paths(&env::var_os("PATH").unwrap_or_default())),
    )?;
    let mut build = cmd(tools.join("maturin"), [maturin, vec!["--out", &out]].concat())
        .dir(root)
        .env("PATH", path);
    // `init` writes workflows that fetch the tool from where this build came from.
    if let Ok(url) = cmd!("git", "remote", "get-url", "origin").dir(root).stderr_null().read() {
        build = build.env(
            "COUNTERCHECK_SOURCE",
            countercheck::internal::web_address(&url).unwrap_or_default(),
        );
    }
    build.run().context("maturin failed")?;

    // The name has no version, so that a workflow can ask for the latest release by it.
    let archive = format!("countercheck-{}.tar.gz", cmd!("uname", "-sm").read()?.replace(' ', "-"));

    cmd!(
        "tar",
        "-czf",
        dist.join(&archive),
        "-C",
        built,
        "countercheck",
        "-C",
        root,
        "README.md",
        "LICENSE-MIT",
        "LICENSE-APACHE"
    )
    .run()?;
    for name in
        fs::read_dir(&dist)?.map(|entry| Ok(entry?.file_name())).collect::<Result<Vec<_>>>()?
    {
        let sum = dist.join(format!("{}.sha256", name.display()));
        cmd!("shasum", "-a", "256", &name).dir(&dist).stdout_path(sum).run()?;
        println!("{}", dist.join(name).display());
    }
    Ok(())
}

/// The folder of programs in a Python environment that has the tools.
fn install_tools(environment: &Path, packages: &[&str]) -> Result<PathBuf> {
    let programs = environment.join("bin");
    if !programs.join("pip").exists() {
        cmd!("python3", "-m", "venv", environment)
            .run()
            .context("this needs Python 3 with venv")?;
    }
    cmd(
        programs.join("pip"),
        [&["install", "--quiet", "--disable-pip-version-check"], packages].concat(),
    )
    .run()?;
    Ok(programs)
}
