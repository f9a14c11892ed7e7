import { ConflictError } from "#framework/errors";
import { field } from "#framework/fields";
import { RecordService } from "#framework/records";
import { accesses, Leave, models, Project } from "./office-models.ts";
import { serving } from "./served.ts";

export class LeaveService extends RecordService {
  lock = { member: "made_by" };
  calls = [];
  actions = {
    reject: this.action({
      label: "Reject",
      permission: "office_leaves.moderate",
      to: "rejected",
      input: { reason: field.string(200, { label: "Why" }) },
      bulk: true,
      set: (_actor, _leave, { reason }) => ({ reason }),
    }),
    cover: this.action({
      label: "Cover",
      permission: "office_leaves.read",
      input: { cover_id: field.member({ label: "By" }) },
      run: (_actor, { id }, { cover_id }) => void this.calls.push(`${cover_id} covers ${id}`),
    }),
    remind: this.action({
      label: "Remind",
      permission: "office_leaves.read",
      when: async ({ status }) => status === "asked",
      confirm: "Send a reminder?",
      run: (_actor, { id, day }) => {
        if (day === "2030-12-31") throw new ConflictError("Nobody is in.");
        this.calls.push(`reminded ${id}`);
      },
    }),
  };
  filters = {
    month: this.filter(field.integer({ label: "Month", min: 1, max: 9 }), (rows, month) =>
      rows.whereBetween("day", `2030-0${month}-01`, `2030-0${month}-28`),
    ),
  };

  narrow(_actor, rows, query) {
    return query.status ? rows : rows.where("status", "!=", "withdrawn");
  }

  async check(actor, { day, made_by }, before, checking) {
    this.calls.push(checking);
    const same = this.allRows(actor)
      .where({ made_by, day })
      .where("id", "!=", before?.id ?? 0);
    if (await same.exists()) throw new ConflictError("You are away then already.");
  }

  deleted(_actor, { id }) {
    this.calls.push(`deleted ${id}`);
  }
}

/** A team with the office. `routes` are options for every `recordRoutes`. */
export const startOffice = serving({
  name: "office",
  accesses,
  models,
  services: new Map([[Leave, LeaveService]]),
  private: Project,
});
