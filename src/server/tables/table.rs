//! A relation as the catalog now describes it.

use pgrx::pg_sys::{self, FormData_pg_attribute, Oid};

use super::sql::{Sql, sql};
use crate::server::convert::Name;
use crate::server::text::Text;
use crate::server::{catalog, version};

pub struct Table {
    pub oid: Oid,
    /// With its schema.
    pub name: Sql,
    /// One of the `RELKIND_` constants.
    pub relkind: u8,
    pub relfilenode: Oid,
    pub is_catalog: bool,
    /// It may stay true for a while after the last child is gone.
    pub has_children: bool,
    pub is_populated: bool,
    pub is_of_another_session: bool,
    pub is_unlogged_on_standby: bool,
    /// Whether the current user has USAGE on its schema.
    pub schema_is_usable: bool,
    /// Whether row security applies to the current user.
    pub hides_rows: bool,
    /// Whether a query may see rows that a direct scan does not. An extension that keeps rows in another
    /// place has to add its own ways to scan a table, or its own storage.
    pub may_have_rows_elsewhere: bool,
    pub columns: Vec<Column>,
}

pub struct Column {
    pub name: Name,
    pub type_oid: Oid,
    pub is_generated: bool,
    /// Whether it is generated, and computed whenever it is read.
    pub is_virtual: bool,
    /// Whether the current user may select it.
    pub is_readable: bool,
    pub(super) attnum: i16,
}

impl Table {
    /// It takes no lock, so the answer can be out of date. `None` if there is no such relation.
    pub fn describe(oid: Oid) -> Option<Self> {
        // SAFETY: they only look things up.
        unsafe {
            pg_sys::AcceptInvalidationMessages();
            let class = catalog::pg_class(oid)?;
            let (schema, name) = (class.relnamespace, Name::of(&class.relname));
            let row_security = pg_sys::check_enable_rls(oid, pg_sys::InvalidOid, true);
            let has_other_scans = { pg_sys::set_rel_pathlist_hook }.is_some();
            Some(Self {
                oid,
                name: sql![Sql::schema(schema)?, ".", Sql::identifier(&name)],
                relkind: class.relkind as u8,
                relfilenode: class.relfilenode,
                is_catalog: catalog::is_built_in(oid),
                has_children: class.relhassubclass,
                is_populated: class.relispopulated,
                is_of_another_session: pg_sys::isOtherTempNamespace(schema),
                is_unlogged_on_standby: class.relpersistence as u8
                    == pg_sys::RELPERSISTENCE_UNLOGGED
                    && pg_sys::RecoveryInProgress(),
                schema_is_usable: may_use_schema(schema),
                hides_rows: row_security == pg_sys::CheckEnableRlsResult::RLS_ENABLED as i32,
                may_have_rows_elsewhere: has_other_scans
                    || class.relam != pg_sys::HEAP_TABLE_AM_OID,
                columns: catalog::pg_attributes(oid).map(Column::describe).collect(),
            })
        }
    }

    /// Locks it as a SELECT would, until the transaction or subtransaction ends.
    pub fn lock(oid: Oid) {
        // SAFETY: it takes any OID.
        unsafe { pg_sys::LockRelationOid(oid, pg_sys::AccessShareLock as i32) }
    }
}

impl Column {
    fn describe(attribute: FormData_pg_attribute) -> Self {
        let (table, attnum) = (attribute.attrelid, attribute.attnum);
        let (select, granted) =
            (pg_sys::ACL_SELECT as pg_sys::AclMode, pg_sys::AclResult::ACLCHECK_OK);
        // SAFETY: they only look things up.
        let is_readable = unsafe {
            let user = pg_sys::GetUserId();
            pg_sys::pg_class_aclcheck(table, user, select) == granted
                || pg_sys::pg_attribute_aclcheck(table, attnum, user, select) == granted
        };
        Self {
            name: Name::of(&attribute.attname),
            type_oid: attribute.atttypid,
            is_generated: attribute.attgenerated != 0,
            is_virtual: version::is_virtual(attribute.attgenerated as u8),
            is_readable,
            attnum,
        }
    }
}

fn may_use_schema(schema: Oid) -> bool {
    let arguments = [Some(schema.into()), Some(Text::copy(b"USAGE").datum())];
    // SAFETY: this is `has_schema_privilege(oid, text)`, which returns a `boolean` or NULL.
    unsafe { pgrx::direct_function_call(pg_sys::has_schema_privilege_id, &arguments) == Some(true) }
}
