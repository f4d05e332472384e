//! The cells of an Arrow array, as values.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrowPrimitiveType, ListLikeArray, downcast_integer_array, downcast_temporal_array};
use arrow_schema::{DataType, Field};

use super::binary_ids::{UUID, escape, spell_uuid};
use crate::ids::id_type::IdType;
use crate::ids::spelling::Integer;
use crate::input::table::value::{EXACT_DOUBLE, Value};
use crate::input::{Doubt, DoubtKind};
use crate::printable::{printable, show};

/// Gives the value in a row.
pub(crate) type Cells<'a> = Box<dyn Fn(usize) -> Value<'a> + 'a>;

/// The type of the ids in a column, if it can hold any.
pub(crate) fn id_type(field: &Field) -> Option<IdType> {
    fn of(data_type: &DataType, is_uuid: bool) -> Option<IdType> {
        Some(match data_type {
            integer if integer.is_integer() => {
                IdType::Integer { bits: 8 * integer.primitive_width()? as u8, signed: integer.is_signed_integer() }
            }
            DataType::Float32 | DataType::Float64 | DataType::Null => IdType::Untyped,
            DataType::Decimal32(precision, 0)
            | DataType::Decimal64(precision, 0)
            | DataType::Decimal128(precision, 0) => IdType::Decimal { precision: *precision },
            DataType::Decimal32(..) | DataType::Decimal64(..) | DataType::Decimal128(..) => IdType::Untyped,
            DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => IdType::Text,
            DataType::FixedSizeBinary(16) if is_uuid => IdType::Uuid,
            DataType::FixedSizeBinary(width) => IdType::Binary { width: Some(*width) },
            DataType::Binary | DataType::LargeBinary | DataType::BinaryView => IdType::Binary { width: None },
            DataType::Dictionary(_, values) => return of(values, is_uuid),
            _ => return None,
        })
    }
    of(field.data_type(), is_uuid(field)).filter(|_| means_its_storage(field))
}

/// An extension type may mean something else than its storage says, as pandas' periods are stored as ordinals.
fn means_its_storage(field: &Field) -> bool {
    matches!(field.extension_type_name(), None | Some(UUID | "arrow.json" | "arrow.bool8"))
}

fn is_uuid(field: &Field) -> bool {
    field.extension_type_name() == Some(UUID)
}

/// How decimals and times are given.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fidelity {
    /// As numbers and as times that sort, which is what ids and tests need.
    Comparable,
    /// As text that is equal just where the values are, whatever their types. A decimal keeps all its digits, and a
    /// midnight is its date.
    Exact,
}

/// The cells of a column, unless it is nested or of some rare type.
pub(crate) fn cells<'a>(array: &'a dyn Array, field: &Field) -> Option<Cells<'a>> {
    cells_with(array, field, Fidelity::Comparable)
}

pub(super) fn cells_with<'a>(array: &'a dyn Array, field: &Field, fidelity: Fidelity) -> Option<Cells<'a>> {
    let values = values(array, field, fidelity).filter(|_| means_its_storage(field))?;
    Some(match array.logical_nulls().filter(|nulls| nulls.null_count() > 0) {
        Some(nulls) => Box::new(move |row| if nulls.is_null(row) { Value::Null } else { values(row) }),
        None => values,
    })
}

/// Gives the positions of a row's items among all those of a column of lists.
pub(super) type Spans<'a> = Box<dyn Fn(usize) -> Range<usize> + 'a>;

/// The field of a list's items, or else the column's own.
pub(super) fn item_field(field: &Field) -> &Field {
    match field.data_type() {
        DataType::List(item) | DataType::LargeList(item) | DataType::FixedSizeList(item, _) => item,
        DataType::ListView(item) | DataType::LargeListView(item) => item,
        _ => field,
    }
}

/// The items of a column of lists, and those of each row. A null list has none.
pub(super) fn lists<'a>(array: &'a dyn Array, field: &Field) -> Option<(Cells<'a>, Spans<'a>)> {
    fn of<'a>(list: &'a impl ListLikeArray, item: &Field) -> Option<(Cells<'a>, Spans<'a>)> {
        let spans = move |row| if list.is_null(row) { 0..0 } else { list.element_range(row) };
        Some((cells_with(list.values().as_ref(), item, Fidelity::Exact)?, Box::new(spans)))
    }
    match field.data_type() {
        DataType::List(item) => of(array.as_list::<i32>(), item),
        DataType::LargeList(item) => of(array.as_list::<i64>(), item),
        DataType::FixedSizeList(item, _) => of(array.as_fixed_size_list(), item),
        DataType::ListView(item) => of(array.as_list_view::<i32>(), item),
        DataType::LargeListView(item) => of(array.as_list_view::<i64>(), item),
        _ => None,
    }
}

/// As [`cells`], for the rows that are not null.
fn values<'a>(array: &'a dyn Array, field: &Field, fidelity: Fidelity) -> Option<Cells<'a>> {
    fn text<'a>(cell: impl Fn(usize) -> &'a str + 'a) -> Cells<'a> {
        Box::new(move |row| Value::text(cell(row)))
    }
    fn owned<'a>(cell: impl Fn(usize) -> Vec<u8> + 'a) -> Cells<'a> {
        Box::new(move |row| Value::Text(cell(row).into()))
    }
    macro_rules! with {
        ($cells:ident, $typed:expr, |$cell:ident| $value:expr) => {{
            let typed = $typed;
            $cells(move |row| {
                let $cell = typed.value(row);
                $value
            })
        }};
    }
    Some(match array.data_type() {
        DataType::Null => Box::new(|_| Value::Null),
        DataType::Boolean => with!(text, array.as_boolean(), |flag| if flag { "true" } else { "false" }),
        DataType::Utf8 => with!(text, array.as_string::<i32>(), |cell| cell),
        DataType::LargeUtf8 => with!(text, array.as_string::<i64>(), |cell| cell),
        DataType::Utf8View => with!(text, array.as_string_view(), |cell| cell),
        DataType::Binary => with!(owned, array.as_binary::<i32>(), |cell| escape(cell)),
        DataType::LargeBinary => with!(owned, array.as_binary::<i64>(), |cell| escape(cell)),
        DataType::BinaryView => with!(owned, array.as_binary_view(), |cell| escape(cell)),
        DataType::FixedSizeBinary(16) if is_uuid(field) => {
            with!(owned, array.as_fixed_size_binary(), |cell| spell_uuid(cell))
        }
        DataType::FixedSizeBinary(_) => with!(owned, array.as_fixed_size_binary(), |cell| escape(cell)),
        DataType::Float64 => primitives::<Float64Type>(array, |value| Value::float(value, EXACT_DOUBLE)),
        DataType::Float32 => primitives::<Float32Type>(array, single),
        DataType::Float16 => primitives::<Float16Type>(array, |value| single(value.to_f32())),
        &DataType::Decimal32(_, scale) => {
            primitives::<Decimal32Type>(array, move |value| decimal(value.into(), scale, fidelity))
        }
        &DataType::Decimal64(_, scale) => {
            primitives::<Decimal64Type>(array, move |value| decimal(value.into(), scale, fidelity))
        }
        &DataType::Decimal128(_, scale) => {
            primitives::<Decimal128Type>(array, move |value| decimal(value, scale, fidelity))
        }
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            if dictionary.values().is_empty() {
                return Some(Box::new(|_| Value::Null));
            }
            let (keys, values) =
                (dictionary.normalized_keys(), self::values(dictionary.values().as_ref(), field, fidelity)?);
            Box::new(move |row| values(keys[row]))
        }
        DataType::Date32 | DataType::Date64 => downcast_temporal_array!(
            array => owned(move |row| moment(array.value_as_date(row), array.value(row), fidelity)),
            _ => return None,
        ),
        DataType::Timestamp(..) => downcast_temporal_array!(
            array => owned(move |row| moment(array.value_as_datetime(row), array.value(row), fidelity)),
            _ => return None,
        ),
        _ => downcast_integer_array!(
            array => Box::new(move |row| Value::Integer(integer(array.value(row)))) as Cells<'a>,
            _ => return None,
        ),
    })
}

/// A date or a time as text that sorts as it does. Outside the years 0 to 9999 it is infinite, as DuckDB spells that.
fn moment(known: Option<impl ToString>, stored: impl Into<i64>, fidelity: Fidelity) -> Vec<u8> {
    let stored: i64 = stored.into();
    let is_infinite = [i32::MAX.into(), i64::MAX].contains(&stored.saturating_abs());
    match known.map(|moment| moment.to_string()).filter(|text| !text.starts_with(['+', '-'])) {
        Some(text) if fidelity == Fidelity::Exact => text.strip_suffix(" 00:00:00").unwrap_or(&text).into(),
        Some(text) => text.into(),
        None if fidelity == Fidelity::Exact && !is_infinite => format!("the time stored as {stored}").into(),
        None => if stored > 0 { "infinity" } else { "-infinity" }.into(),
    }
}

fn primitives<'a, T: ArrowPrimitiveType>(
    array: &'a dyn Array,
    value: impl Fn(T::Native) -> Value<'a> + 'a,
) -> Cells<'a> {
    let natives = array.as_primitive::<T>().values();
    Box::new(move |row| value(natives[row]))
}

#[inline(always)]
pub(super) fn integer(native: impl Into<i128>) -> Integer {
    let value = native.into();
    Integer { bits: value as u64, negative: value < 0 }
}

/// A 32-bit float as the decimal that it prints as, so that a stored 0.9 passes `score>=0.9`.
fn single<'a>(value: f32) -> Value<'a> {
    let printed = if value.fract() == 0.0 { None } else { value.to_string().parse().ok() };
    Value::float(printed.unwrap_or(value.into()), (1 << 24).into())
}

fn decimal(digits: i128, scale: i8, fidelity: Fidelity) -> Value<'static> {
    let one = u32::try_from(scale).ok().and_then(|scale| 10i128.checked_pow(scale));
    match one.filter(|one| digits % one == 0).map(|one| digits / one) {
        Some(whole) => {
            Integer::of(whole).map_or_else(|| Value::Text(whole.to_string().into_bytes().into()), Value::Integer)
        }
        None if fidelity == Fidelity::Exact => Value::Text(spell_decimal(digits, scale).into_bytes().into()),
        None => Value::float(format!("{digits}e{}", -i32::from(scale)).parse().unwrap_or(f64::NAN), EXACT_DOUBLE),
    }
}

/// A decimal with no exponent, and with no zeros after its last place.
fn spell_decimal(digits: i128, scale: i8) -> String {
    let Ok(places) = usize::try_from(scale) else {
        return format!("{digits}{}", "0".repeat(if digits == 0 { 0 } else { scale.unsigned_abs().into() }));
    };
    let magnitude = format!("{:0width$}", digits.unsigned_abs(), width = places + 1);
    let (whole, fraction) = magnitude.split_at(magnitude.len() - places);
    let spelled = format!("{}{whole}.{fraction}", if digits < 0 { "-" } else { "" });
    spelled.trim_end_matches('0').trim_end_matches('.').into()
}

/// Whether [`cells`] takes a column of this type.
pub(super) fn is_usable(field: &Field) -> bool {
    !field.data_type().is_nested() && cells(&arrow_array::new_empty_array(field.data_type()), field).is_some()
}

pub(super) fn unusable(field: &Field, what: &str) -> Doubt {
    let data_type =
        printable(&field.extension_type_name().map_or_else(|| field.data_type().to_string(), str::to_owned));
    Doubt::new(
        DoubtKind::Ends,
        format!("the column {} has the type {data_type}, which cannot hold {what}", show(field.name())),
    )
}

pub(super) fn is_number(data_type: &DataType) -> bool {
    match data_type {
        DataType::Dictionary(_, values) => values.is_numeric(),
        plain => plain.is_numeric(),
    }
}
