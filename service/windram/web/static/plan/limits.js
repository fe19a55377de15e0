// The fields that the saved costs and a what-if share.

export function limitFields(fields) {
  return [
    fields.input("firstDay", "retires_at", "The farm retires on", { hint: "Empty: each turbine's own date." }),
    fields.input("percent", "discount_rate", "Discount rate, % a year"),
    fields.input("whole", "max_parts_per_trip", "Most parts on a trip", { min: 0, placeholder: "no limit" }),
    fields.input("number", "annual_preventive_budget", "Preventive budget a year", { placeholder: "no limit" }),
  ];
}
