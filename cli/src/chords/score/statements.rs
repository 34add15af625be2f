//! Reads a score's statements, and refuses by name those that would change the result.

use super::arithmetic::evaluate;
use super::error::{LineError, quoted};
use super::event::{Event, field_name};

const INSTRUMENT: &str = "evoke";

/// The event above, which `.` and `+` refer to.
#[derive(Default)]
struct Previous {
    fields: Vec<f64>,
    /// Whether its onset was `+`. Csound carries the `+` itself, and not the time.
    followed_on: bool,
}

/// The events of a score with no comments, in the order written.
pub fn read(score: &str) -> Result<Vec<Event>, LineError> {
    let mut events = Vec::new();
    let mut previous = Previous::default();
    let mut section_end = None;
    for (line, text) in (1..).zip(score.lines().map(str::trim)) {
        let fault = |cause| LineError { line, cause };
        let mut chars = text.chars();
        let Some(letter) = chars.next() else { continue };
        let rest = chars.as_str();
        match letter {
            // A statement is one letter, so a word is stray text.
            _ if rest.starts_with(char::is_alphabetic) && letter != '#' && letter != '$' => {
                return Err(fault(not_a_statement(text)));
            }
            'i' => {
                // An `s` changes nothing unless events follow it.
                if let Some(line) = section_end {
                    return Err(LineError { line, cause: refusal('s', "s") });
                }
                previous = read_fields(rest, &previous).map_err(fault)?;
                events.push(Event::new(line, &previous.fields).map_err(fault)?);
            }
            'e' => break,
            's' => section_end = section_end.or(Some(line)),
            // The instrument reads no tables, and 60 beats a minute is the tempo anyway.
            'f' => {}
            't' if fields(rest).map(evaluate).eq([Ok(0.0), Ok(60.0)]) => {}
            _ => return Err(fault(refusal(letter, text))),
        }
    }
    Ok(events)
}

fn refusal(letter: char, text: &str) -> String {
    let purpose = match letter {
        'a' => "advance",
        'b' | 'B' => "clock base",
        'C' => "carry",
        'd' => "turn off",
        'm' => "mark",
        'n' => "repeat from a mark",
        'q' => "mute",
        'r' => "repeat",
        's' => "section",
        't' => "tempo",
        'v' => "time warp",
        'x' => "skip",
        'y' => "random seed",
        '{' | '}' => "loop",
        '#' | '$' => {
            let word = text.split(' ').next().unwrap_or(text);
            return format!("{} is not supported: a score has no macros or includes", quoted(word));
        }
        _ => return not_a_statement(text),
    };
    format!("the \"{letter}\" statement ({purpose}) is not supported")
}

fn not_a_statement(text: &str) -> String {
    format!(
        "{} is not a statement; an event is one line that starts with i \"{INSTRUMENT}\"",
        quoted(text)
    )
}

fn read_fields(text: &str, previous: &Previous) -> Result<Previous, String> {
    let mut fields = fields(text);
    match fields.next().unwrap_or_default() {
        "." if !previous.fields.is_empty() => {}
        name if name.trim_matches(['"', ' ']) == INSTRUMENT => {}
        name => {
            return Err(format!(
                "the instrument {} is not supported, only \"{INSTRUMENT}\"",
                quoted(name)
            ));
        }
    }
    let mut this = Previous::default();
    for (index, field) in fields.enumerate() {
        let follows_on = index == 0 && (field == "+" || field == "." && previous.followed_on);
        this.followed_on |= follows_on;
        let value = match (field, &previous.fields[..]) {
            (_, [onset, length, ..]) if follows_on => Ok(onset + length),
            _ if follows_on => Err("\"+\" has no event above it to follow".into()),
            (".", above) => {
                above.get(index).copied().ok_or("\".\" has no value above it to repeat".into())
            }
            _ => match unsupported_shorthand(field) {
                Some(purpose) => Err(format!("{} ({purpose}) is not supported", quoted(field))),
                None => evaluate(field),
            },
        };
        this.fields.push(value.map_err(|cause| format!("{}: {cause}", field_name(index)))?);
    }
    Ok(this)
}

fn unsupported_shorthand(field: &str) -> Option<&'static str> {
    match field.as_bytes() {
        [b'<' | b'>' | b'(' | b')' | b'~'] => Some("a ramp"),
        [b'^', ..] => Some("a relative onset"),
        [b'n' | b'p', b'p', ..] => Some("a reference to another event"),
        [b'$', ..] => Some("a macro"),
        [b'!'] => Some("the end of carrying"),
        [b'z'] => Some("an endless time"),
        _ => None,
    }
}

/// Splits at spaces, other than in brackets or quotes.
fn fields(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let mut depth = 0isize;
        let end = match text.strip_prefix('"') {
            Some(name) => name.find('"').map(|at| at + 2),
            None => text.find(|c: char| {
                depth += isize::from(c == '[') - isize::from(c == ']');
                c.is_whitespace() && depth <= 0
            }),
        };
        let field;
        (field, text) = text.split_at(end.unwrap_or(text.len()));
        Some(field).filter(|field| !field.is_empty())
    })
}
