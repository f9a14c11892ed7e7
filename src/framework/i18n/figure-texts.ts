/** What amounts, frozen records, summaries and documents say, in Spanish. */
export const figureTexts = {
  // Amounts and numbers
  '":field" would be too large.': "«:field» sería demasiado grande.",
  '":field" would be too long.': "«:field» sería demasiado largo.",
  ":many in :theirs can't be added up in :ours.": "No se puede sumar en :ours lo que está en :theirs (:many).",
  Currency: "Moneda",
  "Enter a currency's code, such as EUR.": "Escribe el código de una moneda, como EUR.",
  "Enter a whole amount, since :currency has no decimal places.":
    "Escribe un importe entero, porque :currency no tiene decimales.",
  "The record's amounts have more decimal places than this currency.":
    "Los importes del registro tienen más decimales que esta moneda.",
  Recalculation: "Recálculo",
  "This can't be changed or deleted, since its status is :status.":
    "No se puede cambiar ni eliminar, porque su estado es :status.",
  "This can't change while other records are in :currency (:many).":
    "No se puede cambiar mientras haya otros registros en :currency (:many).",
  "This is in :theirs, and the amounts here are in :ours.": "Está en :theirs, y los importes de aquí están en :ours.",
  "These records would add each other up in a circle.": "Estos registros se sumarían unos a otros en círculo.",
  "This was given in :stated, and must be in :own.": "Se indicó en :stated, y debe estar en :own.",
  "Write it like :example, or leave it empty.": "Escríbelo como :example, o déjalo vacío.",

  // Summaries
  ":name (day)": ":name (día)",
  ":name (week)": ":name (semana)",
  ":name (month)": ":name (mes)",
  ":name (year)": ":name (año)",
  ":what by :by": ":what por :by",
  "Add up": "Sumar",
  All: "Todo",
  Count: "Cantidad",
  Created: "Creación",
  "Group by": "Agrupar por",
  Nothing: "Nada",
  "Open the summary": "Abrir el resumen",
  Others: "Otros",
  "Show the totals": "Ver los totales",
  "Split by": "Desglosar por",
  Summary: "Resumen",
  "the largest :count": "los :count mayores",
  "the latest :count": "los últimos :count",
  "The records are changing just now. Try again.":
    "Los registros están cambiando en este momento. Vuelve a intentarlo.",
  "There are over :count groups. Narrow the list, or choose a longer period.":
    "Hay más de :count grupos. Filtra la lista o elige un periodo más largo.",
  "These amounts may be in different currencies. Add them up one at a time.":
    "Estos importes pueden estar en monedas distintas. Súmalos de uno en uno.",
  "These are the first :count groups. The totals and the export have them all.":
    "Estos son los primeros :count grupos. Los totales y la exportación los incluyen todos.",
  "Week :week, :year": "Semana :week de :year",
  "With a field of the lines, add up only fields of those lines.":
    "Con un campo de las líneas, suma solo campos de esas líneas.",

  // Documents
  "A document can have up to :count pages.": "Un documento puede tener hasta :count páginas.",
  "details of": "datos de",
  "Page :number of :total": "Página :number de :total",
  "� stands for characters that this document's font can't print: :codes.":
    "� sustituye a caracteres que la fuente de este documento no puede imprimir: :codes.",
};
