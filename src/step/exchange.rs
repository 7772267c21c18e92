//! An indexed exchange file.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use ruststep::ast::{Parameter, Record};

use super::container;
use super::cursor::Cursor;
use super::entity::Entity;
use super::error::{Error, Result};
use super::index::{self, Entry, Index};
use super::schema::Layout;

/// Line breaks are counted once for each block of this many bytes.
const LINE_BLOCK: usize = 4096;
/// An entity is common if it has more than one in so many instances. Few ask for all the points.
const COMMON: usize = 16;
/// The most control points and curve segments that are read, with every use counted: so many, and so
/// many more for each instance. A small file could else use one large spline until memory ran out.
const MOST_SPENT: (usize, usize) = (4_000_000, 4);

/// A Part 21 file whose instances can be found by id and by type. It can be shared by threads.
#[derive(Debug)]
pub struct Exchange {
    name: String,
    text: String,
    guessed_encoding: Option<&'static str>,
    index: Index,
    /// For each kind in the index, its layout and, unless it is common, the places of its entries.
    kinds: Vec<(Layout, Option<Vec<u32>>)>,
    /// The number of line breaks before each block.
    lines: OnceLock<Vec<usize>>,
    /// The control points and curve segments that have been read.
    spent: AtomicUsize,
}

impl Exchange {
    /// Reads and indexes a file, which may be compressed with gzip or zip.
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        if std::fs::metadata(path).is_ok_and(|file| file.len() > container::MAX_BYTES) {
            return Err(Error::in_file(&name, container::too_large()));
        }
        let bytes = container::read(path)
            .map_err(|error| Error::in_file(&name, format!("cannot be read: {error}")))?;
        Self::parse(&name, bytes)
    }

    /// Indexes the bytes of a file. The name is for messages.
    pub fn parse(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let file = container::text(bytes.into()).map_err(|cause| Error::in_file(name, cause))?;
        let mut exchange = Self {
            name: name.to_owned(),
            text: file.text,
            guessed_encoding: file.guessed_encoding,
            index: Index::default(),
            kinds: Vec::new(),
            lines: OnceLock::new(),
            spent: AtomicUsize::new(0),
        };
        let index = Index::build(&exchange.text)
            .map_err(|syntax| exchange.error_at(syntax.offset, syntax.cause))?;
        let (layouts, places) = rayon::join(
            || {
                index
                    .kinds
                    .iter()
                    .map(|kind| Layout::of(kind))
                    .collect::<Vec<_>>()
            },
            || places_of_rare_kinds(&index),
        );
        exchange.kinds = layouts.into_iter().zip(places).collect();
        exchange.index = index;
        Ok(exchange)
    }

    /// The file's name, as given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, which spans refer to.
    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The code page that was assumed, if the file is neither ASCII nor Unicode.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        self.guessed_encoding
    }

    /// The parameters of a header record, such as `FILE_SCHEMA`.
    pub fn header(&self, name: &str) -> Option<&[Parameter]> {
        let named = |record: &&Record| record.name == name;
        match &self.index.header.iter().find(named)?.parameter {
            Parameter::List(parameters) => Some(parameters),
            _ => None,
        }
    }

    /// The names that the anchor section gives to instances.
    pub fn anchors(&self) -> &[(String, u64)] {
        &self.index.anchors
    }

    /// The instances that are defined in other files, with their addresses. None is ever opened.
    pub fn external(&self) -> &[(u64, String)] {
        &self.index.external
    }

    /// Counts control points or curve segments as read. From when they pass the limit, it always fails.
    pub fn spend(&self, count: usize) -> Result<()> {
        let before = match count {
            0 => self.spent.load(Ordering::Relaxed),
            _ => self.spent.fetch_add(count, Ordering::Relaxed),
        };
        let most = MOST_SPENT.0 + MOST_SPENT.1 * self.index.entries.len();
        if before + count <= most {
            return Ok(());
        }
        Err(self.error(format!(
            "its splines and curves have more than the limit of {most} control points and segments, with every use counted"
        )))
    }

    /// The instance with this number.
    #[inline]
    pub fn get(&self, id: u64) -> Option<Entity<'_>> {
        Some(self.entity_at(*self.index.find(id)?))
    }

    /// The instance with this number, or an error that says it is missing.
    #[cfg(test)]
    pub fn entity(&self, id: u64) -> Result<Entity<'_>> {
        self.get(id)
            .ok_or_else(|| self.error(format!("#{id} is not in the file")))
    }

    /// Every instance, in order of id.
    #[cfg(test)]
    pub fn entities(&self) -> impl ExactSizeIterator<Item = Entity<'_>> {
        self.index.entries.iter().map(|e| self.entity_at(*e))
    }

    /// The instances of an entity or of its subtypes, simple and complex, in order of id.
    pub fn all<'a>(&'a self, entity: &str) -> impl ExactSizeIterator<Item = Entity<'a>> + use<'a> {
        self.of_kinds(|layout| layout.is(entity)).into_iter()
    }

    /// The instances of entities that truepos does not know, and whose names `wanted` accepts.
    pub fn unknown(&self, wanted: impl Fn(&str) -> bool) -> Vec<Entity<'_>> {
        self.of_kinds(|layout| {
            layout.lineage.is_empty() && layout.written.iter().any(|name| wanted(name))
        })
    }

    fn of_kinds(&self, wanted: impl Fn(&Layout) -> bool) -> Vec<Entity<'_>> {
        let mut places: Vec<u32> = Vec::new();
        for (kind, (_, listed)) in (0_u16..).zip(&self.kinds).filter(|(_, own)| wanted(&own.0)) {
            let entries = (0_u32..).zip(&self.index.entries);
            match listed {
                Some(listed) => places.extend(listed),
                None => places.extend(entries.filter(|own| own.1.kind == kind).map(|own| own.0)),
            }
        }
        places.sort();
        places
            .into_iter()
            .map(|place| self.entity_at(self.index.entries[place as usize]))
            .collect()
    }

    /// The line of a byte of the text, counted from 1.
    pub fn line_at(&self, offset: usize) -> usize {
        let breaks = |bytes: &[u8]| memchr::memchr_iter(b'\n', bytes).count();
        let bytes = self.text.as_bytes();
        let before = self.lines.get_or_init(|| {
            let mut before = vec![0];
            for block in bytes.chunks(LINE_BLOCK) {
                before.push(before[before.len() - 1] + breaks(block));
            }
            before
        });
        let offset = offset.min(bytes.len());
        let block = offset / LINE_BLOCK;
        1 + before[block] + breaks(&bytes[block * LINE_BLOCK..offset])
    }

    /// An error about the file as a whole.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::in_file(&self.name, cause)
    }

    pub(super) fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        self.error(cause)
            .at(&self.text, offset, self.line_at(offset))
    }

    /// A cursor just after an instance's `=`.
    #[inline]
    pub(super) fn body(&self, entry: Entry) -> Cursor<'_> {
        let mut cursor = Cursor::new(&self.text, entry.start as usize + 1);
        // The index has read these tokens already, so they cannot fail.
        _ = cursor.instance_number();
        _ = cursor.expect(b'=');
        cursor
    }

    pub(super) fn span(&self, entry: Entry) -> Range<usize> {
        let mut cursor = self.body(entry);
        _ = index::skip_statement(&mut cursor);
        entry.start as usize..cursor.offset
    }

    #[inline]
    fn entity_at(&self, entry: Entry) -> Entity<'_> {
        Entity::new(self, entry, &self.kinds[entry.kind as usize].0)
    }
}

fn places_of_rare_kinds(index: &Index) -> Vec<Option<Vec<u32>>> {
    let mut counts = vec![0; index.kinds.len()];
    for entry in &index.entries {
        counts[usize::from(entry.kind)] += 1;
    }
    let room = |count| (count <= index.entries.len() / COMMON).then(|| Vec::with_capacity(count));
    let mut places: Vec<Option<Vec<u32>>> = counts.into_iter().map(room).collect();
    for (entry, place) in index.entries.iter().zip(0..) {
        if let Some(places) = &mut places[usize::from(entry.kind)] {
            places.push(place);
        }
    }
    places
}
