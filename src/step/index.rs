//! One pass over a file that finds where each instance is, and of what type.

use memchr::{memchr, memchr3, memmem};
use rayon::prelude::*;
use ruststep::ast::Record;

use super::cursor::{Cursor, Syntax};
use super::kinds::Kinds;
use super::{decode, token};

/// Different entity types and combinations in one file. AP242 has about 2,400 entities.
const MAX_KINDS: usize = 20_000;
/// The fewest bytes that are worth a core of their own.
const LEAST_STRETCH: usize = 1 << 18;
/// Few files have less text than this for each instance.
const USUAL_BYTES: usize = 32;
/// A table by id is kept where at least one number in so many is used. Most exporters use all.
const SPARSEST: u64 = 4;
/// Marks a number that no instance has.
const VACANT: u32 = u32::MAX;

/// Where one instance is. Twelve bytes, since a large file has ten million.
#[derive(Debug, Clone, Copy)]
pub struct Entry {
    id_low: u32,
    id_high: u16,
    /// The offset of its `#`.
    pub start: u32,
    /// Its place in `Index::kinds`.
    pub kind: u16,
}

impl Entry {
    #[inline]
    pub fn id(&self) -> u64 {
        u64::from(self.id_high) << 32 | u64::from(self.id_low)
    }
}

/// What a pass over a file finds.
#[derive(Debug, Default)]
pub struct Index {
    pub header: Vec<Record>,
    /// The anchor section's names for instances.
    pub anchors: Vec<(String, u64)>,
    /// The instances that the reference section places in other files, with their addresses.
    pub external: Vec<(u64, String)>,
    /// In order of id.
    pub entries: Vec<Entry>,
    /// For each id from the least, the place of its entry. Empty if the ids are far apart.
    places: Vec<u32>,
    /// The [names](Kinds::names) that occur.
    pub kinds: Vec<String>,
}

impl Index {
    pub fn build(text: &str) -> Result<Self, Syntax> {
        Self::in_stretches(
            text,
            rayon::current_num_threads().min(text.len() / LEAST_STRETCH),
        )
    }

    /// The index is the same for any number of stretches. With none, it is read in one plain pass.
    pub fn in_stretches(text: &str, mut stretches: usize) -> Result<Self, Syntax> {
        let cursor = &mut Cursor::new(text, 0);
        if cursor.peek()?.is_none() {
            return Err(cursor.error("the file is empty"));
        }
        let start = *cursor;
        if !cursor.keyword().is_ok_and(|word| word == "ISO-10303-21") {
            return Err(start.error("this is not a STEP file: it should start with ISO-10303-21;"));
        }
        cursor.expect(b';')?;
        let mut index = Self::default();
        let mut kinds = Kinds::new();
        loop {
            if cursor.peek()?.is_none() {
                return Err(cursor.expected("END-ISO-10303-21"));
            }
            let start = *cursor;
            let section = cursor.keyword()?;
            if section == "END-ISO-10303-21" {
                break;
            }
            skip_statement(cursor)?;
            if section == "DATA" && stretches > 0 {
                index.run_ahead(cursor, &mut kinds, std::mem::take(&mut stretches));
            }
            while !ends_section(cursor)? {
                match &*section {
                    "DATA" => index.instance(cursor, &mut kinds)?,
                    "HEADER" => index.header_record(cursor)?,
                    "ANCHOR" => index.anchor(cursor)?,
                    "REFERENCE" => index.reference(cursor)?,
                    _ => return Err(start.error(format!("{section:.40} is no Part 21 section"))),
                }
            }
        }
        index.kinds = kinds.names;
        index.order();
        match index
            .entries
            .windows(2)
            .find(|two| two[0].id() == two[1].id())
        {
            Some(two) => Err(Syntax {
                offset: two[1].start as usize,
                cause: format!("#{} is defined twice", two[1].id()),
            }),
            None => Ok(index),
        }
    }

    /// Indexes stretches of a data section on all cores. Where each starts is a guess, so one is
    /// kept only if the one before ends there. The cursor is left at the first that is not kept.
    fn run_ahead<'a>(&mut self, cursor: &mut Cursor<'a>, kinds: &mut Kinds<'a>, stretches: usize) {
        let (text, first, length) = (cursor.text, cursor.offset, cursor.rest().len());
        let guess = |stretch: usize| {
            let from = first + length / stretches * stretch;
            let mut lines = memmem::find_iter(&text.as_bytes()[from..], b"\n#").map(|at| from + at);
            let start = lines.find(|at| text.as_bytes()[..*at].trim_ascii_end().ends_with(b";"));
            start.map_or(text.len(), |at| at + 1)
        };
        let starts: Vec<usize> = [first]
            .into_iter()
            .chain((1..stretches).map(guess))
            .chain([text.len()])
            .collect();
        let read = |ends: &[usize]| {
            let (mut index, mut kinds) = (Self::default(), Kinds::new());
            // The first stretch's list takes the others too.
            let end = if ends[0] == first {
                text.len()
            } else {
                ends[1]
            };
            index.entries.reserve((end - ends[0]) / USUAL_BYTES);
            let mut cursor = Cursor::new(text, ends[0]);
            while cursor.peek().ok()? == Some(b'#') && cursor.offset < ends[1] {
                index.instance(&mut cursor, &mut kinds).ok()?;
            }
            Some((ends[0], index.entries, kinds.names, cursor.offset))
        };
        let read: Vec<_> = starts.par_windows(2).map(read).collect();
        for (start, entries, names, end) in read.into_iter().map_while(|stretch| stretch) {
            if start != cursor.offset || kinds.names.len() + names.len() > MAX_KINDS {
                return;
            }
            let places: Vec<u16> = names
                .into_iter()
                .map(|name| kinds.place_of(name.into()))
                .collect();
            let known = self.entries.len();
            if known == 0 {
                self.entries = entries;
            } else {
                self.entries.extend(entries);
            }
            for entry in &mut self.entries[known..] {
                entry.kind = places[usize::from(entry.kind)];
            }
            cursor.offset = end;
        }
    }

    /// Puts the entries in order of id, and those of one id in the file's order.
    fn order(&mut self) {
        let ids = self.entries.iter().map(|entry| entry.id());
        let (first, last) = (ids.clone().min().unwrap_or(0), ids.max().unwrap_or(0));
        if last - first < SPARSEST * self.entries.len() as u64 {
            let mut places = vec![VACANT; (last - first) as usize + 1];
            for entry in &self.entries {
                places[(entry.id() - first) as usize] = 0;
            }
            let mut count = 0;
            for place in places.iter_mut().filter(|place| **place != VACANT) {
                *place = count;
                count += 1;
            }
            if count as usize == self.entries.len() {
                // Each swap takes one entry to its place.
                for at in 0..self.entries.len() {
                    while let place = places[(self.entries[at].id() - first) as usize] as usize
                        && place != at
                    {
                        self.entries.swap(at, place);
                    }
                }
                self.places = places;
                return;
            }
        }
        self.entries.sort_unstable_by_key(|e| (e.id(), e.start));
    }

    /// The instance with this number.
    #[inline]
    pub fn find(&self, id: u64) -> Option<&Entry> {
        let place = if self.places.is_empty() {
            self.entries.binary_search_by_key(&id, |e| e.id()).ok()?
        } else {
            let offset = usize::try_from(id.checked_sub(self.entries[0].id())?).ok()?;
            *self.places.get(offset)? as usize
        };
        self.entries.get(place)
    }

    /// Nothing that is judged depends on the header, so a malformed record there is passed over.
    fn header_record(&mut self, cursor: &mut Cursor) -> Result<(), Syntax> {
        let mut start = *cursor;
        if let Err(error) = skip_statement(cursor) {
            let line = memmem::find(start.rest(), b");").ok_or(error)?;
            cursor.offset = start.offset + line + 2;
        }
        let mut tokens = Vec::new();
        if decode::record(&mut start, &mut tokens).is_ok() {
            self.header.extend(token::records(&tokens, cursor.text));
        }
        Ok(())
    }

    fn anchor(&mut self, cursor: &mut Cursor) -> Result<(), Syntax> {
        let name = address(cursor)?;
        cursor.expect(b'=')?;
        if cursor.eat(b'#')? && cursor.rest().first().is_some_and(u8::is_ascii_digit) {
            self.anchors.push((name, cursor.instance_number()?));
        } else if cursor.peek()? == Some(b'<') {
            address(cursor)?;
        }
        skip_statement(cursor)
    }

    fn reference(&mut self, cursor: &mut Cursor) -> Result<(), Syntax> {
        let is_instance = cursor.eat(b'#')?;
        cursor.eat(b'@')?;
        let id = cursor.instance_number()?;
        cursor.expect(b'=')?;
        let address = address(cursor)?;
        if is_instance {
            self.external.push((id, address));
        }
        cursor.expect(b';')
    }

    fn instance<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        kinds: &mut Kinds<'a>,
    ) -> Result<(), Syntax> {
        let start = *cursor;
        if !cursor.eat(b'#')? {
            return Err(cursor.expected("an instance or ENDSEC"));
        }
        let id = cursor.instance_number()?;
        cursor.expect(b'=')?;
        let kind = kinds.take(cursor)?;
        skip_statement(cursor)?;
        if kinds.names.len() > MAX_KINDS {
            return Err(start.error(format!("more entity types than the limit of {MAX_KINDS}")));
        }
        let Ok(id_high) = u16::try_from(id >> 32) else {
            return Err(start.error("the instance's number is past the limit of 2^48"));
        };
        self.entries.push(Entry {
            id_low: id as u32,
            id_high,
            start: start.offset as u32,
            kind,
        });
        Ok(())
    }
}

fn address(cursor: &mut Cursor) -> Result<String, Syntax> {
    if cursor.peek()? != Some(b'<') {
        return Err(cursor.expected("`<`"));
    }
    Ok(cursor.enclosed(b'>')?.replace(['\r', '\n'], ""))
}

fn ends_section(cursor: &mut Cursor) -> Result<bool, Syntax> {
    match cursor.peek()? {
        None => return Err(cursor.expected("ENDSEC")),
        Some(b'E' | b'e') => {}
        Some(_) => return Ok(false),
    }
    let mut ahead = *cursor;
    let ends = ahead.keyword()? == "ENDSEC";
    if ends {
        ahead.expect(b';')?;
        *cursor = ahead;
    }
    Ok(ends)
}

/// Moves past the next `;` that is outside strings and comments.
pub fn skip_statement(cursor: &mut Cursor) -> Result<(), Syntax> {
    let start = *cursor;
    // Most records have one string, which comes first.
    if cursor.rest().starts_with(b"('") {
        cursor.offset += 1;
        cursor.plain_string();
    }
    loop {
        let rest = cursor.rest();
        let Some(length) = memchr3(b';', b'\'', b'/', rest) else {
            return Err(start.error("the file ends inside this record: it is cut short"));
        };
        // Without this check, a lost semicolon would hide the next instance.
        if memchr(b'=', &rest[..length]).is_some() {
            return Err(start.error("this record does not end with `;`"));
        }
        cursor.offset += length;
        match rest[length..] {
            [b'\'', ..] => _ = cursor.string()?,
            [b'/', b'*', ..] => _ = cursor.peek()?,
            [b'/', ..] => cursor.offset += 1,
            _ => {
                cursor.offset += 1;
                return Ok(());
            }
        }
    }
}
