/*
 * Stands in for extensions that watch what a session does, as pgaudit does. It logs each new schema, and
 * each column that is read from the table "t". If there is a function public.on_read(), each such read
 * calls it. Its output function lets a type load the library at a moment that a test chooses.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "catalog/objectaccess.h"
#include "catalog/pg_namespace.h"
#include "executor/executor.h"
#include "fmgr.h"
#include "parser/parse_func.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

PG_MODULE_MAGIC;
PG_FUNCTION_INFO_V1(watcher_out);

void _PG_init(void);

static object_access_hook_type previous_access;

Datum watcher_out(PG_FUNCTION_ARGS)
{
    return textout(fcinfo);
}

static void on_access(ObjectAccessType access, Oid class, Oid object, int part, void *details)
{
    if (access == OAT_POST_CREATE && class == NamespaceRelationId)
        elog(LOG, "watcher: a schema was created");
    if (previous_access)
        previous_access(access, class, object, part, details);
}

#if PG_VERSION_NUM >= 160000
typedef RTEPermissionInfo Entry;
static bool on_check(List *range_table, List *entries, bool raise)
#else
typedef RangeTblEntry Entry;
static bool on_check(List *entries, bool raise)
#endif
{
    ListCell *cell;

    foreach (cell, entries)
    {
        Entry *entry = lfirst(cell);
        Oid function;

        if (!(entry->requiredPerms & ACL_SELECT) || strcmp(get_rel_name(entry->relid), "t") != 0)
            continue;
        elog(LOG, "watcher: column %d of t is read",
             bms_singleton_member(entry->selectedCols) + FirstLowInvalidHeapAttributeNumber);
        function = LookupFuncName(list_make2(makeString("public"), makeString("on_read")), 0, NULL, true);
        if (OidIsValid(function))
            OidFunctionCall0(function);
    }
    return true;
}

void _PG_init(void)
{
    previous_access = object_access_hook;
    object_access_hook = on_access;
    ExecutorCheckPerms_hook = on_check;
}
