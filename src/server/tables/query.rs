//! Running a SELECT whose columns are all `bigint`, and asking the parser what a call means.

use std::ptr;

use pgrx::pg_sys::{self, Oid};
use pgrx::{FromDatum, PgList, is_a};

use super::sql::{Sql, sql};
use crate::server::memory;

/// Which transactions a query sees.
#[derive(Clone, Copy)]
pub enum Snapshot {
    /// Those that the calling statement sees.
    Callers,
    /// All that have committed by now. The server itself finds tables and their children in this way.
    Latest,
}

/// The rows of a query of `N` columns of OIDs or small numbers, with 0 for NULL.
pub fn select<const N: usize>(query: &Sql, snapshot: Snapshot) -> Vec<[u32; N]> {
    let to_array = |row: Vec<i64>| std::array::from_fn(|column| row[column] as u32);
    memory::collect(Statement::prepare(query).run(snapshot).into_iter().map(to_array))
}

/// The one row of a query on one table. `None` if the name in the query now stands for another relation,
/// since a lock on a table does not keep its schema from being renamed.
pub fn select_from(table: Oid, query: &Sql) -> Option<Vec<i64>> {
    let mut statement = Statement::prepare(query);
    // SAFETY: a query's range table is a list of such entries.
    let relation = unsafe {
        let entries = PgList::<pg_sys::RangeTblEntry>::from_pg(statement.tree().rtable);
        entries.head().map(|entry| (*entry).relid)
    };
    if relation != Some(table) {
        statement.finish();
        return None;
    }
    statement.run(Snapshot::Callers).pop()
}

/// The function that an expression calls, if its parameter `$1` has this type. Nothing is run.
pub fn function_called(call: &Sql, parameter: Oid) -> Option<Oid> {
    let mut statement = Statement::with_parameters(&sql!["SELECT ", call], &mut [parameter]);
    // SAFETY: a query's target list is a list of such entries, and the node's tag is checked before it is cast.
    let function = unsafe {
        let targets = PgList::<pg_sys::TargetEntry>::from_pg(statement.tree().targetList);
        let call = (*targets.head().expect("a SELECT of one call should have a column")).expr;
        is_a(call.cast(), pg_sys::NodeTag::T_FuncExpr)
            .then(|| (*call.cast::<pg_sys::FuncExpr>()).funcid)
    };
    statement.finish();
    function
}

/// A query that has been parsed, on a connection to SPI. It is never parsed again, so its names go on
/// meaning what they did. After an error, the end of the transaction or subtransaction closes it.
pub(super) struct Statement(pg_sys::SPIPlanPtr);

impl Statement {
    pub(super) fn prepare(query: &Sql) -> Self {
        Self::with_parameters(query, &mut [])
    }

    /// One that has parameters of these types can only be looked at, and not run.
    fn with_parameters(query: &Sql, types: &mut [Oid]) -> Self {
        let (text, options) = (query.to_c_string(), pg_sys::CURSOR_OPT_PARALLEL_OK as i32);
        // SAFETY: it gets a C string and so many types, and parses the query at once.
        let plan = unsafe {
            pg_sys::SPI_connect();
            pg_sys::SPI_prepare_cursor(
                text.as_ptr(),
                types.len() as i32,
                types.as_mut_ptr(),
                options,
            )
        };
        assert!(!plan.is_null(), "SPI should give a plan or raise an error");
        Self(plan)
    }

    /// The query as it will be given to the planner.
    pub(super) fn tree(&mut self) -> &mut pg_sys::Query {
        // SAFETY: the plan has a list of its statements, each with a list of its queries. They live until
        // the connection is closed.
        unsafe {
            let sources = PgList::<pg_sys::CachedPlanSource>::from_pg(
                pg_sys::SPI_plan_get_plan_sources(self.0),
            );
            let queries = PgList::from_pg(
                (*sources.head().expect("a plan should have a statement")).query_list,
            );
            &mut *queries.head().expect("a SELECT should have a query tree")
        }
    }

    /// Its rows, with 0 for NULL.
    pub(super) fn run(self, snapshot: Snapshot) -> Vec<Vec<i64>> {
        let (read_only, fire_triggers, no_limit) = (true, false, 0);
        // SAFETY: the result has so many rows and columns, and is copied before SPI frees it.
        let rows = unsafe {
            let snapshot = match snapshot {
                Snapshot::Callers => pg_sys::GetActiveSnapshot(),
                Snapshot::Latest => pg_sys::GetLatestSnapshot(),
            };
            let status = pg_sys::SPI_execute_snapshot(
                self.0,
                ptr::null_mut(),
                ptr::null(),
                snapshot,
                ptr::null_mut(),
                read_only,
                fire_triggers,
                no_limit,
            );
            assert_eq!(status, pg_sys::SPI_OK_SELECT as i32);
            let (table, count) = (&*pg_sys::SPI_tuptable, pg_sys::SPI_processed as usize);
            let cell = |row: usize, column: i32| {
                let mut is_null = false;
                let datum = pg_sys::SPI_getbinval(
                    *table.vals.add(row),
                    table.tupdesc,
                    column,
                    &mut is_null,
                );
                i64::from_datum(datum, is_null).unwrap_or(0)
            };
            let row = |row| (1..=(*table.tupdesc).natts).map(|column| cell(row, column)).collect();
            memory::collect((0..count).map(row))
        };
        self.finish();
        rows
    }

    fn finish(self) {
        // SAFETY: `prepare` connected, and nothing uses the plan after this.
        unsafe { pg_sys::SPI_finish() };
    }
}
