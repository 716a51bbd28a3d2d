//! A whole preset as the end of an address.
//!
//! A code is `insectarium-1-`, any of the words of [`ShowOptions`] each with a hyphen after it, and then
//! the preset's text, packed by zlib and written in URL-safe Base64. A link is a site's address,
//! `#` and a code.

use super::Preset;
use super::preset::MEGABYTES_WITHOUT_DATA;
use crate::error::{Error, Result, refuse};
use crate::host::disk;
use crate::text::{counted, excerpt, trimmed};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use serde::{Deserialize, Serialize};
use std::path::Path;

const MARK: &str = "insectarium-";
const FORMAT: u64 = 1;
/// That of a link to a whole talk, which has the talk's text and no words before it.
const TALK_FORMAT: u64 = 2;
/// In characters. Browsers open no address above about two million, and mail and course software
/// cuts far shorter ones.
const LONGEST: usize = 2_000_000;
const LONGEST_TO_SEND: usize = 8000;
/// Microsoft's specification allows a hyperlink in Word this many characters after the `#`.
const LONGEST_FOR_WORD: usize = 255;
const MOST_UNPACKED: usize = (MEGABYTES_WITHOUT_DATA as usize) << 20;

/// How a link asks the window to show its preset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShowOptions {
    /// Plays on from the figure's moment.
    pub plays: bool,
    pub shows_editor: bool,
    pub presents: bool,
}

impl ShowOptions {
    fn words(&mut self) -> [(&'static str, &mut bool); 3] {
        [
            ("play-", &mut self.plays),
            ("edit-", &mut self.shows_editor),
            ("present-", &mut self.presents),
        ]
    }

    /// Also returns what follows the words.
    fn read(mut rest: &str) -> (Self, &str) {
        let mut options = Self::default();
        while let Some((word, is_set)) =
            options.words().into_iter().find(|(word, _)| rest.starts_with(word))
        {
            (*is_set, rest) = (true, &rest[word.len()..]);
        }
        (options, rest)
    }
}

/// The address of a copy of the site.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site(String);

fn is_address(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    ["https://", "http://"]
        .iter()
        .any(|scheme| text.strip_prefix(scheme).is_some_and(|rest| !rest.is_empty()))
}

impl Site {
    pub fn parse(typed: &str) -> Result<Self> {
        let address = trimmed(typed).split('#').next().unwrap_or_default();
        if !is_address(address) || address.contains(char::is_control) {
            refuse!("`{}` is not a site's address, which starts with https://", excerpt(typed));
        }
        Ok(Self(address.replace(' ', "%20")))
    }

    /// The one that `INSECTARIUM_SITE` names now, or named when the program was built.
    pub fn usual() -> Result<Option<Self>> {
        let named = std::env::var("INSECTARIUM_SITE").ok();
        let named = named
            .as_deref()
            .or(option_env!("INSECTARIUM_SITE"))
            .filter(|address| !address.is_empty());
        named.map(Self::parse).transpose().map_err(|error| error.at("INSECTARIUM_SITE"))
    }
}

/// Words pack so well that a short link could hold more than the window can lay out.
pub(super) fn check_words(preset: &Preset) -> Result<()> {
    const MOST: usize = 20_000;
    let of_lesson = preset.lesson.lines().concat();
    if [&preset.title, &preset.description, &of_lesson].iter().flat_map(|text| text.chars()).count()
        > MOST
    {
        refuse!(
            "in a link, the title, the description and any lesson may have {MOST} characters together"
        );
    }
    Ok(())
}

pub struct Link {
    /// With no site, the code alone.
    pub text: String,
    pub warning: Option<String>,
    /// Says so if it leads to a site, and is too long for a hyperlink in Word.
    pub note_on_word: Option<String>,
}

impl Link {
    pub fn to(preset: &Preset, options: ShowOptions, site: Option<&Site>) -> Result<Self> {
        check_words(preset)?;
        let has_table = preset.data.is_some() || !preset.setup.model.info().tables().is_empty();
        let subject = if has_table { "with its table, this" } else { "this" };
        Self::packed(preset.to_short_ron(), FORMAT, options, subject, site)
    }

    pub fn to_talk(text: String, site: Option<&Site>) -> Result<Self> {
        Self::packed(text, TALK_FORMAT, ShowOptions::default(), "this", site)
    }

    fn packed(
        ron: String,
        format: u64,
        mut options: ShowOptions,
        subject: &str,
        site: Option<&Site>,
    ) -> Result<Self> {
        const PACKING: u8 = 9;
        let what = if format == TALK_FORMAT { "talk" } else { "preset" };
        let too_large =
            || Error::input(format!("{subject} {what} is too large for a link; send it as a file"));
        let ron = Some(ron).filter(|ron| ron.len() <= MOST_UNPACKED).ok_or_else(too_large)?;
        let mut packed = miniz_oxide::deflate::compress_to_vec_zlib(ron.as_bytes(), PACKING);
        // Zeros make the code end in a letter, since mail programs leave punctuation at the end out
        // of a link.
        packed.resize((packed.len() + 1).next_multiple_of(3), 0);
        let words = String::from_iter(
            options.words().into_iter().filter(|(_, is_set)| **is_set).map(|(word, _)| word),
        );
        let address = site.map(|site| format!("{}#", site.0)).unwrap_or_default();
        let text = format!("{address}{MARK}{format}-{words}{}", URL_SAFE_NO_PAD.encode(packed));
        if text.len() > LONGEST {
            return Err(too_large());
        }
        let length = counted(text.len() as u64, "character");
        let warning = (text.len() > LONGEST_TO_SEND).then(|| {
            format!("{subject} link has {length}, and mail or course software may cut it short; a {what} file is safer to send")
        });
        let code_length = text.len() - address.len();
        let note_on_word = (site.is_some() && code_length > LONGEST_FOR_WORD && warning.is_none()).then(|| {
            format!("it has {code_length} characters after the #, and a hyperlink in Word may keep only {LONGEST_FOR_WORD}, so paste it there as plain text")
        });
        Ok(Self { text, warning, note_on_word })
    }

    pub fn as_frame(&self, title: &str) -> String {
        let escaped = |text: &str| {
            quick_xml::escape::escape(text.replace(char::is_control, " ")).into_owned()
        };
        format!(
            "<iframe src=\"{}\" title=\"{}\" style=\"width: 100%; height: 540px; border: 0\" allow=\"fullscreen; clipboard-write\" loading=\"lazy\"></iframe>",
            escaped(&self.text),
            escaped(title)
        )
    }
}

/// Without the brackets or quotes that people put before a link.
fn bare(text: &str) -> &str {
    trimmed(text).trim_start_matches(['<', '(', '"', '\'', '#'])
}

/// The format's number, and the rest of the code. The lines that a mail program has made of it are
/// joined again.
fn code_in(text: &str) -> Option<(u64, String)> {
    let joined = bare(text)
        .replace(|c: char| c.is_whitespace() || ['>', '\u{200B}', '\u{AD}'].contains(&c), "");
    let joined = joined.replace("%23", "#");
    let code = joined
        .split_once(&format!("#{MARK}"))
        .map(|(_, code)| code)
        .or(joined.strip_prefix(MARK))?;
    let (format, rest) = code.split_once('-')?;
    Some((format.parse().ok()?, rest.to_owned()))
}

/// Whether a source is a link or a code. A file of such a name wins.
pub fn is_link(source: &Path) -> bool {
    let text = source.to_string_lossy();
    let is_code = || {
        code_in(&text).is_some()
            && (text.contains('#') || !(1..=4).contains(&disk::extension(source).len()))
    };
    (is_address(bare(&text)) || is_code()) && !disk::exists(source)
}

/// Whether a link is for the presentation layout, which is known without unpacking it.
#[cfg(target_family = "wasm")]
pub fn presents(text: &str) -> bool {
    code_in(text).is_some_and(|(_, code)| ShowOptions::read(&code).0.presents)
}

pub fn is_of_a_talk(source: &Path) -> bool {
    is_link(source)
        && code_in(&source.to_string_lossy()).is_some_and(|(format, _)| format == TALK_FORMAT)
}

pub fn read(text: &str) -> Result<(Preset, ShowOptions)> {
    if is_of_a_talk(text.as_ref()) {
        refuse!("it holds a talk, which only the window opens");
    }
    let (ron, options) = unpacked(text)?;
    let preset = Preset::from_ron(&ron)?;
    check_words(&preset).map(|()| (preset, options))
}

/// The text of its preset or its talk.
pub(super) fn unpacked(text: &str) -> Result<(String, ShowOptions)> {
    const ADVICE: &str =
        "mail programs do that to long links, so copy all of it, or ask for it again";
    let too_large =
        || Error::input(format!("it holds more than the limit of {MEGABYTES_WITHOUT_DATA} MB"));
    if text.len() > 2 * LONGEST {
        return Err(too_large());
    }
    let Some((format, code)) = code_in(text) else {
        refuse!(
            "it has no preset after a `#`, so it was cut short or is some other address; nothing is ever fetched from one"
        );
    };
    if ![FORMAT, TALK_FORMAT].contains(&format) {
        refuse!(
            "this program reads link formats {FORMAT} and {TALK_FORMAT}, not {format}; a newer Insectarium wrote it, so update to open it"
        );
    }
    let (options, code) = ShowOptions::read(&code);
    // Whatever was copied along with it lies beyond the end of the packed text, where it does no
    // harm.
    let length = code
        .find(|c: char| !(c.is_ascii_alphanumeric() || c == '-' || c == '_'))
        .unwrap_or(code.len());
    let packed = URL_SAFE_NO_PAD.decode(&code[..length - length % 4]).map_err(Error::failed)?;
    let ron = match decompress_to_vec_zlib_with_limit(&packed, MOST_UNPACKED)
        .map_err(|fault| fault.status)
    {
        Ok(bytes) => String::from_utf8(bytes).map_err(|_| Error::input("it holds no text"))?,
        Err(TINFLStatus::HasMoreOutput) => return Err(too_large()),
        Err(TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput) => {
            refuse!("it is cut short; {ADVICE}")
        }
        Err(_) => refuse!("part of it is missing or changed; {ADVICE}"),
    };
    Ok((ron, options))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::library;
    use crate::models;
    use crate::sim::parameter::Kind;
    use crate::text::round_to_digits;

    const FROZEN: &str = include_str!("../../tests/frozen/link-1.txt");

    fn code_of(text: &[u8]) -> String {
        let mut packed = miniz_oxide::deflate::compress_to_vec_zlib(text, 1);
        packed.extend([0; 2]);
        format!("insectarium-1-{}", URL_SAFE_NO_PAD.encode(packed))
    }

    fn refusal(text: &str) -> String {
        library::open(text.as_ref()).map(drop).unwrap_err().to_string()
    }

    #[test]
    fn the_frozen_link_opens_whole_however_mail_has_dressed_it() {
        let preset = Preset::from_ron(include_str!("../../tests/frozen/preset-2.ron")).unwrap();
        let link = FROZEN.trim();
        let expected =
            Ok((preset, ShowOptions { plays: true, shows_editor: false, presents: true }));
        let wrapped =
            Vec::from_iter(link.as_bytes().chunks(72).map(String::from_utf8_lossy)).join("\r\n> ");
        let code = link.split_once('#').unwrap().1;
        for text in [
            FROZEN,
            code,
            &wrapped,
            &format!("<{link}>"),
            &format!("({link})."),
            &format!("{code} and see"),
            &link.replace('#', "%23"),
        ] {
            assert!(is_link(text.as_ref()) && read(text) == expected, "{text}");
        }
    }

    #[test]
    fn every_built_in_preset_travels_whole_in_a_code_that_ends_in_a_letter() {
        for name in
            models::all().map(|model| model.info().id).chain(["equations"]).flat_map(library::names)
        {
            let preset = library::built_in(name).unwrap();
            let link = Link::to(&preset, ShowOptions::default(), None).unwrap();
            assert!(
                link.text.ends_with('A')
                    && read(&link.text) == Ok((preset, ShowOptions::default())),
                "{name}"
            );
        }
    }

    #[test]
    fn every_built_in_model_with_a_few_changes_fits_a_hyperlink_in_word() {
        let site = Site::parse("https://example.org/").unwrap();
        for model in models::all() {
            let mut preset = library::built_in(&format!("{}/default", model.info().id)).unwrap();
            preset.setup.seed = 123_456;
            let reals =
                model.info().parameters.iter().filter(|parameter| parameter.kind == Kind::Real);
            for parameter in reals.filter(|parameter| parameter.default != 0.0).take(3) {
                preset
                    .setup
                    .values
                    .set(&parameter.key, round_to_digits(0.9 * parameter.default, 3))
                    .unwrap();
            }
            preset.disown_words();
            preset.framing.time = Some(0.0);
            preset.framing.settings.run.until = Some(0.0);
            let options = ShowOptions { plays: true, ..ShowOptions::default() };
            let link = Link::to(&preset, options, Some(&site)).unwrap();
            let code = link.text.split_once('#').unwrap().1;
            assert!(
                code.len() <= 255 && link.note_on_word.is_none(),
                "{}: {}",
                model.info().id,
                code.len()
            );
            assert_eq!(read(&link.text), Ok((preset, options)));
        }
        let long = Link::to(
            &library::built_in("equations/swarm").unwrap(),
            ShowOptions::default(),
            Some(&site),
        )
        .unwrap();
        assert!(long.note_on_word.is_some_and(|note| note.contains("255")));
    }

    #[test]
    fn words_keep_their_spaces_quotes_and_backslashes_in_a_link() {
        let title = r#"a, ) \" b \\ "c, ]" \"#.to_owned();
        let preset = Preset {
            title,
            description: " \n ".to_owned(),
            ..library::built_in("gaze/default").unwrap()
        };
        assert_eq!(
            read(&Link::to(&preset, ShowOptions::default(), None).unwrap().text).unwrap().0,
            preset
        );
    }

    #[test]
    fn a_link_that_is_cut_or_changed_anywhere_never_opens_as_something_else() {
        let link = FROZEN.trim();
        let whole = read(FROZEN);
        for length in "https://e".len()..link.len() - 4 {
            let message = refusal(&link[..length]);
            assert!(
                message.starts_with("the link: ") && message.len() < 200,
                "{length}: {message}"
            );
        }
        assert!(refusal(&link[..link.len() / 2]).contains("cut short"));
        for place in link.find("present-").unwrap() + "present-".len()..link.len() {
            let changed = read(&format!("{}x{}", &link[..place], &link[place + 1..]));
            assert!(changed.is_err() || changed == whole, "{place}");
        }
    }

    #[test]
    fn a_strangers_link_is_refused_in_words_and_reads_no_file() {
        assert!(refusal(&code_of(&vec![b' '; 50 << 20])).contains("limit of 8 MB"));
        assert!(refusal(&code_of(&[0xFF; 9])).contains("no text"));
        assert!(
            refusal(&FROZEN.replace("insectarium-1", "insectarium-3"))
                .contains("link formats 1 and 2, not 3")
        );
        let crowd = code_of(br#"(model: "termite", parameters: {"termites": 1000000000})"#);
        assert!(refusal(&crowd).contains("2000000"));
        let wordy = code_of(
            format!(r#"(model: "gaze", description: "{}")"#, "so ".repeat(99_999)).as_bytes(),
        );
        assert!(refusal(&wordy).contains("the description"));
        let prying = code_of(br#"(version: 4, equations: ["table f Cargo.toml", "x'=f(t)"])"#);
        assert!(refusal(&prying).contains("Cargo.toml") && !refusal(&prying).contains("package"));
    }

    #[test]
    fn files_with_such_names_are_not_links() {
        for name in [
            "insectarium-1-final.ron",
            "runs/insectarium-1-a",
            "#1.ode",
            "insectarium-2024-05.csv",
            "http",
        ] {
            assert!(!is_link(name.as_ref()), "{name}");
        }
    }

    #[test]
    fn a_frame_keeps_a_title_and_an_address_as_text() {
        let site = Site::parse(" https://example.org/a b/?x=\"&y#old ").unwrap();
        let link = Link::to(
            &library::built_in("gaze/default").unwrap(),
            ShowOptions::default(),
            Some(&site),
        )
        .unwrap();
        let frame = link.as_frame("\"><script>&");
        let element = roxmltree::Document::parse(&frame).unwrap();
        let attribute = |name: &str| element.root_element().attribute(name).unwrap();
        assert!(attribute("src").starts_with("https://example.org/a%20b/?x=\"&y#insectarium-1-"));
        assert_eq!(attribute("title"), "\"><script>&");
        assert!(Site::parse("javascript:alert(1)").is_err() && Site::parse("example.org").is_err());
    }
}
