//! A case's options as the words of a command line, and back.

use countercheck_cnf::Options;

/// `--name value`; or `--name=value` for a name that ends in `=`; or a bare switch.
pub fn option_words(options: &Options) -> Vec<String> {
    let words = |(name, value): (&String, &String)| match name.ends_with('=') || value.is_empty() {
        true => vec![format!("{name}{value}")],
        false => vec![name.clone(), value.clone()],
    };
    options.iter().flat_map(words).collect()
}

/// Reads options as a user types them, such as `--cache 0 --polar=2 -no-luby`.
pub fn parse_options(line: &str) -> Result<Options, String> {
    let is_flag = |word: &String| word.starts_with('-') && word.parse::<f64>().is_err();
    let words = shell_words::split(line).map_err(|error| error.to_string())?;
    let (mut words, mut options) = (words.into_iter().peekable(), Options::new());
    while let Some(word) = words.next() {
        let (name, value) = match word.split_once('=') {
            _ if !is_flag(&word) => return Err(format!("`{word}` is no option, and follows none")),
            Some((name, value)) => (format!("{name}="), value.to_owned()),
            None => (word, words.next_if(|next| !is_flag(next)).unwrap_or_default()),
        };
        if options.insert(name.clone(), value).is_some() {
            return Err(format!("{} is given twice", name.trim_end_matches('=')));
        }
    }
    Ok(options)
}
