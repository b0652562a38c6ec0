/*
 * Stands in for extensions that keep a table's rows in another place, as TimescaleDB does for a
 * compressed chunk. A plain SELECT from "front" reads "back". With ONLY, it reads "front" itself.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "fmgr.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"

PG_MODULE_MAGIC;

void _PG_init(void);

#if PG_VERSION_NUM >= 190000
#define MORE_PARAMETERS , ExplainState *explain
#define MORE_ARGUMENTS , explain
#else
#define MORE_PARAMETERS
#define MORE_ARGUMENTS
#endif

static PlannedStmt *plan(Query *query, const char *source, int options, ParamListInfo parameters MORE_PARAMETERS)
{
    RangeTblEntry *from = query->rtable ? linitial(query->rtable) : NULL;

    if (query->commandType == CMD_SELECT && from && from->rtekind == RTE_RELATION && from->inh &&
        strcmp(get_rel_name(from->relid), "front") == 0)
    {
        from->relid = get_relname_relid("back", get_rel_namespace(from->relid));
        LockRelationOid(from->relid, AccessShareLock);
#if PG_VERSION_NUM >= 160000
        ((RTEPermissionInfo *) linitial(query->rteperminfos))->relid = from->relid;
#endif
    }
    return standard_planner(query, source, options, parameters MORE_ARGUMENTS);
}

static void add_paths(PlannerInfo *root, RelOptInfo *relation, Index index, RangeTblEntry *entry) {}

void _PG_init(void)
{
    planner_hook = plan;
    set_rel_pathlist_hook = add_paths;
}
