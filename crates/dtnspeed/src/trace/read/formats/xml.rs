//! Walks through an XML document, with limits on its depth and on the size of a tag.

use std::borrow::Cow;
use std::io::{self, Read};

use quick_xml::events::{BytesStart, Event};

use crate::Error;
use crate::trace::read::input::TraceInput;

/// Traces are at most seven elements deep.
const DEEPEST_NESTING: usize = 32;
/// The most bytes in one tag, comment or run of text.
const LONGEST_TAG: u64 = 1 << 20;

pub(super) enum XmlPart<'a> {
    Open(&'a BytesStart<'a>),
    Close,
    Text(&'a str),
    Comment(&'a str),
}

/// Gives `take` each part of the document, and its line. `remedy` is the advice for faulty XML.
pub(super) fn walk(
    input: &mut TraceInput,
    remedy: &str,
    mut take: impl FnMut(XmlPart, usize) -> Result<(), Error>,
) -> Result<(), Error> {
    input.allow_long_lines();
    let mut reader = quick_xml::Reader::from_reader(input.take(LONGEST_TAG));
    let (mut depth, mut buffer) = (0, Vec::new());
    loop {
        buffer.clear();
        reader.get_mut().set_limit(LONGEST_TAG);
        let event = reader.read_event_into(&mut buffer);
        let input = reader.get_ref().get_ref();
        let line = input.line();
        let refuse = |problem: &str| Err(Error::trace(Some(line), problem, remedy));
        if reader.get_ref().limit() == 0 {
            return refuse("a tag or comment is past the limit of 1 MiB");
        }
        match event {
            Ok(Event::Start(_) | Event::Empty(_)) if depth == DEEPEST_NESTING => {
                return refuse(&format!("elements are nested past the limit of {DEEPEST_NESTING}"));
            }
            Ok(Event::Start(tag)) => {
                depth += 1;
                take(XmlPart::Open(&tag), line)?;
            }
            Ok(Event::Empty(tag)) => {
                take(XmlPart::Open(&tag), line)?;
                take(XmlPart::Close, line)?;
            }
            Ok(Event::End(_)) => {
                depth -= 1;
                take(XmlPart::Close, line)?;
            }
            Ok(Event::Text(text)) => take(XmlPart::Text(&text), line)?,
            Ok(Event::CData(text)) => take(XmlPart::Text(&text), line)?,
            Ok(Event::GeneralRef(name)) => {
                let entity = format!("&{};", &*name);
                let text = quick_xml::escape::unescape(&entity);
                take(XmlPart::Text(text.as_deref().unwrap_or(&entity)), line)?;
            }
            Ok(Event::Comment(text)) => take(XmlPart::Comment(&text), line)?,
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => return refuse("the file is cut short: its last tags are missing"),
            Ok(_) => {}
            Err(quick_xml::Error::Io(cause)) => {
                return Err(input.explain(io::Error::new(cause.kind(), cause)));
            }
            Err(cause) => {
                let cause: String = cause.to_string().chars().take(160).collect();
                return refuse(&format!(
                    "the XML is malformed or cut short ({})",
                    cause.escape_debug()
                ));
            }
        }
    }
}

/// The values of some attributes, as written.
pub(super) fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
    line: usize,
) -> Result<[Option<Cow<'a, str>>; N], Error> {
    let malformed =
        || Error::trace(Some(line), "an attribute is malformed or repeated", "mend the tag");
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|_| malformed())?;
        if let Some(index) = names.iter().position(|&name| name == attribute.key.0)
            && values[index].replace(attribute.value).is_some()
        {
            return Err(malformed());
        }
    }
    Ok(values)
}
