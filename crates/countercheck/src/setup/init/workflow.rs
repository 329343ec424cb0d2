//! The text of a new GitHub workflow.

use countercheck_subject::checkout::Checkout;

use super::origin;

pub(super) const PATH: &str = ".github/workflows/countercheck.yml";

/// What the workflow has in place of our repository.
const UNKNOWN: &str = "URL-OF-COUNTERCHECK";

/// The workflow for a program that `is_built` or is a script, and what its user has left to do.
pub(super) fn text(is_built: bool) -> (String, String) {
    let (checkout, repository) = (Checkout::find(".".as_ref(), None).ok(), origin::repository());
    let is_compiled = is_built
        && checkout.as_ref().is_none_or(|it| it.source_text().is_ok_and(|it| !it.is_empty()));
    let branch = checkout.and_then(|it| it.main_branch()).unwrap_or("main".into());
    let steps = include_str!("workflow.yml").split_inclusive("\n\n");
    let text: String = steps.filter(|it| is_compiled || !it.contains("--build-with")).collect();
    let advice = format!("  Replace {UNKNOWN} in it with the URL of countercheck's repository.\n");
    // A JSON string is one of YAML too.
    let text = text
        .replace(UNKNOWN, repository.as_deref().unwrap_or(UNKNOWN))
        .replace("THE-BRANCH", &serde_json::Value::from(branch).to_string());
    (text, if repository.is_none() { advice } else { String::new() })
}
