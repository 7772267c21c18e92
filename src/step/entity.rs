//! One instance of an exchange file.

use std::fmt::{self, Display};
use std::ops::Range;
use std::sync::OnceLock;

use super::decode;
use super::error::{Error, Result};
use super::exchange::Exchange;
use super::index::Entry;
use super::schema::{Layout, Slot};
use super::token::{self, Token};
use super::value::Value;

/// An instance. Its id and type cost nothing; its attributes are decoded on first use.
///
/// Attributes go by their EXPRESS names, so simple and complex instances read alike:
/// `face.attribute("face_geometry")?.entity()?`.
#[derive(Clone)]
pub struct Entity<'a> {
    exchange: &'a Exchange,
    entry: Entry,
    layout: &'a Layout,
    tokens: OnceLock<Result<Vec<Token>>>,
}

impl<'a> Entity<'a> {
    #[inline]
    pub(super) fn new(exchange: &'a Exchange, entry: Entry, layout: &'a Layout) -> Self {
        Self {
            exchange,
            entry,
            layout,
            tokens: OnceLock::new(),
        }
    }

    /// The instance's number.
    pub fn id(&self) -> u64 {
        self.entry.id()
    }

    /// The file that holds it.
    pub fn exchange(&self) -> &'a Exchange {
        self.exchange
    }

    /// Whether it is an instance of this entity, named in upper case, or of a subtype of it.
    #[inline]
    pub fn is(&self, entity: &str) -> bool {
        self.layout.is(entity)
    }

    /// The most specific entity's name. For a complex instance, it is one of the leaves.
    pub fn name(&self) -> &'a str {
        let written = self.layout.written.last().map(String::as_str);
        let leaf = self.layout.lineage.last().copied();
        leaf.or(written).unwrap_or_default()
    }

    /// Its bytes in the file's text, from the `#` to the `;`.
    pub fn span(&self) -> Range<usize> {
        self.exchange.span(self.entry)
    }

    /// The line where it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.exchange.line_at(self.entry.start as usize)
    }

    /// Fails if its text is malformed.
    pub fn check(&self) -> Result<()> {
        self.tokens().map(drop)
    }

    /// Its records: one, or several for a complex instance.
    #[cfg(test)]
    pub fn records(&self) -> Result<Vec<ruststep::ast::Record>> {
        Ok(token::records(self.tokens()?, self.exchange.text()))
    }

    #[inline]
    fn tokens(&self) -> Result<&[Token]> {
        let decoded = self.tokens.get_or_init(|| {
            let name = self.layout.written.first().map_or("", String::as_str);
            decode::instance(&mut self.exchange.body(self.entry), name).map_err(|syntax| {
                let cause = format!("{self}: {}", syntax.cause);
                let error = self.exchange.error_at(syntax.offset, cause);
                error.of_instance(self.id())
            })
        });
        decoded.as_deref().map_err(Error::clone)
    }

    /// A shortcut to the three reals of a point or a direction that is written in the usual way.
    /// Where it gives `None`, [`attribute`](Self::attribute) reads the value or names the fault.
    #[inline]
    pub fn triple(&self, attribute: &str) -> Option<[f64; 3]> {
        match (&self.layout.written[..], &self.layout.slots[..]) {
            ([name], [_, slot]) if slot.name == attribute => {
                decode::triple(&mut self.exchange.body(self.entry), name)
            }
            _ => None,
        }
    }

    /// The attribute of this name, own or inherited.
    pub fn attribute(&self, name: &str) -> Result<Value<'_, 'a>> {
        self.slot(name, |slot| slot.name == name)
    }

    /// The attribute that `owner` declares, for names that two supertypes share.
    pub fn attribute_of(&self, owner: &str, name: &str) -> Result<Value<'_, 'a>> {
        self.slot(name, |slot| slot.name == name && slot.owner == owner)
    }

    /// The instance that an attribute refers to.
    pub fn follow(&self, name: &str) -> Result<Entity<'a>> {
        // A vertex has only its name and its point, and is read for each of its edges.
        if let ([written], [_, slot]) = (&self.layout.written[..], &self.layout.slots[..])
            && slot.name == name
            && let Some(id) = decode::sole_reference(&mut self.exchange.body(self.entry), written)
            && let Some(entity) = self.exchange.get(id)
        {
            return Ok(entity);
        }
        self.attribute(name)?.entity()
    }

    /// The text of an attribute. It is empty where the attribute is unset or is no text.
    pub fn label(&self, name: &str) -> &str {
        // Many are unset, and an error for each would be costly to make.
        let value = self.attribute(name).ok().and_then(Value::optional);
        value
            .and_then(|value| value.text().ok())
            .unwrap_or_default()
    }

    /// An error that points at this instance.
    #[cold]
    pub fn error(&self, cause: impl Display) -> Error {
        self.exchange
            .error_at(self.entry.start as usize, format!("{self}: {cause}"))
            .of_instance(self.id())
    }

    fn slot(&self, name: &str, wanted: impl Fn(&Slot) -> bool) -> Result<Value<'_, 'a>> {
        let Some(slot) = self.layout.slots.iter().find(|slot| wanted(slot)) else {
            return Err(self.error(format!("expected an entity that has `{name}`")));
        };
        match token::after(self.tokens()?, slot.record) {
            [_, Token::List { items, .. }, values @ ..] if slot.position < *items as usize => Ok(
                Value::new(self, slot.name, token::after(values, slot.position)),
            ),
            _ => Err(self.error(format!("too few attributes: `{name}` is missing"))),
        }
    }
}

impl Display for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} {:.80}", self.id(), self.name())
    }
}

impl fmt::Debug for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
