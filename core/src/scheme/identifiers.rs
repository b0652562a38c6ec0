//! The list of identifiers. docs/architecture.md shows how to add one.

use std::ops::Range;

use super::Scheme;
use super::identifier::*;
use super::reader::Reader;
use crate::{Fault, Number, Part, Reason, Symbols};

mod ca_sin;
mod card;
mod cusip;
mod figi;
mod fr_siren;
mod fr_siret;
mod gr_amka;
mod iccid;
mod il_id;
mod imei;
mod isin;
mod it_iva;
mod plain;
mod se_orgnr;
mod se_personnummer;
mod us_npi;
mod za_id;

/// The schemes that the SQL functions take.
pub static ALL: &[Scheme] = WITH_PLAIN.split_last().expect("the list should not be empty").1;
pub static PLAIN: &Scheme = WITH_PLAIN.last().expect("the list should not be empty");

pub(crate) static WITH_PLAIN: &[Scheme] = &Scheme::numbered([
    Scheme::of::<card::Card>(),
    Scheme::of::<imei::Imei>(),
    Scheme::of::<se_personnummer::Personnummer>(),
    Scheme::of::<gr_amka::Amka>(),
    Scheme::of::<il_id::IlId>(),
    Scheme::of::<fr_siren::Siren>(),
    Scheme::of::<fr_siret::Siret>(),
    Scheme::of::<us_npi::Npi>(),
    Scheme::of::<isin::Isin>(),
    Scheme::of::<ca_sin::Sin>(),
    Scheme::of::<za_id::ZaId>(),
    Scheme::of::<se_orgnr::Orgnr>(),
    Scheme::of::<it_iva::Iva>(),
    Scheme::of::<iccid::Iccid>(),
    Scheme::of::<cusip::Cusip>(),
    Scheme::of::<figi::Figi>(),
    Scheme::of::<plain::Plain>(),
]);
