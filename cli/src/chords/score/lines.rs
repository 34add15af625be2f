//! Finds the score in a file, and takes out its comments.

use super::error::LineError;

/// The score alone, with each of its lines still at the line number that it has in the file.
pub fn score_lines(text: &str) -> Result<String, LineError> {
    let (first_line, score) = score_section(text)?;
    let mut lines = "\n".repeat(first_line - 1);
    let mut rest = score;
    while let Some(at) = rest.find([';', '/']) {
        lines.push_str(&rest[..at]);
        rest = &rest[at..];
        if rest.starts_with(';') || rest.starts_with("//") {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        } else if let Some(opened) = rest.strip_prefix("/*") {
            let Some((comment, after)) = opened.split_once("*/") else {
                let cause = "this /* comment is never closed".into();
                return Err(LineError { line: line_at_end(&lines), cause });
            };
            lines.push(' ');
            lines.extend(comment.matches('\n'));
            rest = after;
        } else {
            lines.push('/');
            rest = &rest[1..];
        }
    }
    Ok(lines + rest)
}

fn line_at_end(text: &str) -> usize {
    text.matches('\n').count() + 1
}

/// The `<CsScore>` part of a `.csd` file, or all of any other, and the line that it starts on.
fn score_section(text: &str) -> Result<(usize, &str), LineError> {
    let fault =
        |at: usize, cause: &str| LineError { line: line_at_end(&text[..at]), cause: cause.into() };
    let Some(tag) = find_tag(text, "<CsScore") else {
        return match find_tag(text, "<CsoundSynthesizer") {
            Some(at) => Err(fault(at, "this .csd file has no <CsScore> part")),
            None => Ok((1, text)),
        };
    };
    let (attributes, score) = text[tag + "<CsScore".len()..].split_once('>').unwrap_or_default();
    if !attributes.trim().is_empty() {
        return Err(fault(tag, "a score that a program makes (<CsScore bin=…>) is not supported"));
    }
    let end =
        find_tag(score, "</CsScore").ok_or_else(|| fault(tag, "<CsScore> is never closed"))?;
    Ok((line_at_end(&text[..text.len() - score.len()]), &score[..end]))
}

/// Where a tag first stands, other than in a `;` comment.
fn find_tag(text: &str, tag: &str) -> Option<usize> {
    let mut start = 0;
    text.split_inclusive('\n').find_map(|line| {
        let found = line.split(';').next()?.find(tag).map(|at| start + at);
        start += line.len();
        found
    })
}
