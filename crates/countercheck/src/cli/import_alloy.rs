//! `countercheck import-alloy`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};

use super::units;
use crate::source::corpus::alloy::{self, Event};
use crate::text;

/// Export Alloy models as formulas, projected on their primary variables
#[derive(clap::Args)]
#[command(after_help = "\
It needs a JDK of version 17 or later, and writes one file for each command of each model.

Examples:
  countercheck import-alloy --jar alloy.jar models/*.als --out corpus
  countercheck import-alloy --jar alloy.jar --out suite        the models bundled in the jar")]
pub(super) struct Args {
    /// The models [default: those bundled in the jar]
    #[arg(value_name = "MODEL.als")]
    models: Vec<PathBuf>,
    /// The Alloy 6 jar
    #[arg(long)]
    jar: PathBuf,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The time limit on one model
    #[arg(long, value_name = "TIME", default_value = "60s", value_parser = units::duration)]
    timeout: Duration,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let mut exported = 0;
    alloy::export(&args.jar, &args.models, &args.out, args.timeout, &mut |event| {
        exported += u64::from(matches!(event, Event::Exported(..)));
        println!("{}", text::one_line(&event.to_string()));
    })?;
    ensure!(exported > 0, "no model could be exported");
    println!("wrote {} to {}", text::plural(exported, "formula"), args.out.display());
    Ok(0)
}
