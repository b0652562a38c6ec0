//! The calls and constants that differ between versions of PostgreSQL, each behind one name.

#[cfg(feature = "pg13")]
pub(super) use pg_sys::{
    CASHOID as MONEYOID, F_TSVECTOR_DELETE_ARR as F_TS_DELETE, PGMCVLISTOID as PG_MCV_LISTOID,
    PGNODETREEOID as PG_NODE_TREEOID,
};
#[cfg(not(feature = "pg13"))]
pub(super) use pg_sys::{
    F_TS_DELETE_TSVECTOR__TEXT as F_TS_DELETE, MONEYOID, PG_MCV_LISTOID, PG_NODE_TREEOID,
};
use pgrx::pg_sys::{self, Datum, JsonbIteratorToken, JsonbValue, Oid};

/// The range type of a multirange type. There are none before PostgreSQL 14.
pub(super) fn range_of_multirange(type_oid: Oid) -> Oid {
    cfg_select! {
        feature = "pg13" => {
            let _ = type_oid;
            pg_sys::InvalidOid
        }
        // SAFETY: it only looks the type up.
        _ => unsafe { pg_sys::get_multirange_range(type_oid) }
    }
}

/// Whether an `attgenerated` stands for a virtual column. There are none before PostgreSQL 18.
pub(super) fn is_virtual(generated: u8) -> bool {
    generated != 0 && generated != pg_sys::ATTRIBUTE_GENERATED_STORED
}

/// Starts a scan of all the rows that the calling statement's snapshot shows.
///
/// # Safety
/// `table` is an open table or materialized view.
pub(super) unsafe fn begin_scan(table: pg_sys::Relation) -> pg_sys::TableScanDesc {
    let no_keys = std::ptr::null_mut();
    // SAFETY: passed on to the caller.
    unsafe {
        let snapshot = pg_sys::GetActiveSnapshot();
        cfg_select! {
            feature = "pg19" => pg_sys::table_beginscan(table, snapshot, 0, no_keys, 0),
            _ => pg_sys::table_beginscan(table, snapshot, 0, no_keys),
        }
    }
}

/// Gives a query the range table that a parser has built, with the privileges that it needs.
pub(super) fn set_range_table(query: &mut pg_sys::Query, parser: &pg_sys::ParseState) {
    query.rtable = parser.p_rtable;
    #[cfg(not(any(feature = "pg13", feature = "pg14", feature = "pg15")))]
    {
        query.rteperminfos = parser.p_rteperminfos;
    }
}

/// A `jsonb` that is being built from its tokens.
#[derive(Default)]
pub(super) struct JsonbBuilder(JsonbState);

cfg_select! {
    feature = "pg19" => {
        type JsonbState = pg_sys::JsonbInState;
    }
    _ => {
        /// What PostgreSQL 19 keeps in a `JsonbInState`.
        #[derive(Default)]
        #[allow(non_snake_case, reason = "the names are PostgreSQL's")]
        struct JsonbState {
            parseState: *mut pg_sys::JsonbParseState,
            result: *mut JsonbValue,
        }
    }
}

impl JsonbBuilder {
    /// # Safety
    /// As for PostgreSQL's `pushJsonbValue`.
    pub(super) unsafe fn push(&mut self, token: JsonbIteratorToken::Type, value: *mut JsonbValue) {
        // SAFETY: passed on to the caller.
        unsafe {
            cfg_select! {
                feature = "pg19" => pg_sys::pushJsonbValue(&mut self.0, token, value),
                _ => { self.0.result = pg_sys::pushJsonbValue(&mut self.0.parseState, token, value) }
            }
        }
    }

    /// The innermost array or object that is open, or null.
    pub(super) fn open(&self) -> *mut pg_sys::JsonbParseState {
        self.0.parseState
    }

    /// The whole value, once its last token has been pushed.
    pub(super) fn result(&self) -> *mut JsonbValue {
        self.0.result
    }
}

/// The header of a row, neither compressed nor out of line.
///
/// From 14.25, 15.20, 16.16, 17.12 and 18.7 on, `DatumGetHeapTupleHeader` is a function, which also marks
/// a row so that reading it checks that its type has not changed. One build of this library has to load
/// in the releases before those too, so it looks that function up as it runs.
///
/// # Safety
/// `datum` is a row.
pub(super) unsafe fn row_header(datum: Datum) -> pg_sys::HeapTupleHeader {
    type Function = unsafe extern "C-unwind" fn(Datum) -> pg_sys::HeapTupleHeader;
    // The build stops if pgrx's binding, which this cannot call, has another signature.
    const _: unsafe fn(Datum) -> pg_sys::HeapTupleHeader = pg_sys::datum_get_heap_tuple_header;
    static FUNCTION: std::sync::OnceLock<Option<Function>> = std::sync::OnceLock::new();

    // SAFETY: the symbol is the server's function, of that signature, or null. The rest is passed on to
    // the caller.
    unsafe {
        let function = FUNCTION.get_or_init(|| {
            let symbol = libc::dlsym(libc::RTLD_DEFAULT, c"DatumGetHeapTupleHeader".as_ptr());
            std::mem::transmute::<*mut libc::c_void, Option<Function>>(symbol)
        });
        match function {
            Some(function) => pg_sys::ffi::pg_guard_ffi_boundary(|| function(datum)),
            None => pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast(),
        }
    }
}
