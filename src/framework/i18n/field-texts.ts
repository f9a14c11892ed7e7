/** What `#framework/fields` says, in Spanish. Nothing here depends on the gender of a model's name. */
export const fieldTexts = {
  // :one and :many are a model's names, and :One and :Many the same with a capital.
  ":One created.": ":One: registro creado.",
  ":One deleted.": ":One: registro eliminado.",
  ":One purged.": ":One: registro borrado definitivamente.",
  ":One restored.": ":One: registro restaurado.",
  ":One saved.": ":One: cambios guardados.",
  "Edit :one": "Editar :one",
  "New :one": "Crear :one",
  "No :many yet": "Aún no hay :many",
  "Search :many": "Buscar :many",

  // Permissions, after a model's name
  "delete anyone's": "eliminar lo de cualquiera",
  edit: "editar",
  "reach and delete anyone's": "ver y eliminar lo de cualquiera",
  read: "ver",
  "read and export": "ver y exportar",
  "write, edit, and delete their own": "crear, editar y eliminar lo propio",

  // Pages
  ":name, from": ":name, desde",
  ":name, to": ":name, hasta",
  Add: "Añadir",
  "Add a line": "Añadir una línea",
  "Add to :name": "Añadir a :name",
  Amount: "Importe",
  Any: "Cualquiera",
  Author: "Autor",
  Cancel: "Cancelar",
  Changed: "Último cambio",
  Delete: "Eliminar",
  Details: "Detalles",
  Edit: "Editar",
  "Hide the deleted ones": "Ocultar lo eliminado",
  "If you had chosen a file, choose it again.": "Si habías elegido un archivo, vuelve a elegirlo.",
  "In all: :count": "En total: :count",
  Lines: "Líneas",
  "Mark as :status": "Marcar como :status",
  "Nothing matches": "No hay resultados",
  Purge: "Borrar definitivamente",
  "Purge for good": "Sí, borrar definitivamente",
  "It goes for good, with all that belongs to it. This can't be undone.":
    "Se borrará para siempre, con todo lo que le pertenece. No se puede deshacer.",
  Remove: "Quitar",
  "Remove :name": "Quitar :name",
  Restore: "Restaurar",
  Save: "Guardar",
  "See all (:count)": "Ver todo (:count)",
  "Show all": "Ver todo",
  "Show the deleted ones": "Ver lo eliminado",
  Status: "Estado",
  "There is nothing to choose from yet.": "Aún no hay nada que elegir.",
  Total: "Total",
  "Try other words or filters.": "Prueba con otras palabras u otros filtros.",
  "Type a name": "Escribe un nombre",
  Undo: "Deshacer",
  "Up to :size MB.": "Hasta :size MB.",
  "What you add will be listed here.": "Lo que añadas aparecerá aquí.",
  "You can use Markdown.": "Puedes usar Markdown.",

  // Refusals
  "A deleted record has this. Restore that one, or enter something else.":
    "Un registro eliminado ya lo tiene. Restáuralo o escribe otra cosa.",
  "A deleted record has this. Restore that one, purge it for good, or enter something else.":
    "Un registro eliminado ya lo tiene. Restáuralo, bórralo definitivamente o escribe otra cosa.",
  "A deleted record has this. Purge that one for good, or enter something else.":
    "Un registro eliminado ya lo tiene. Bórralo definitivamente o escribe otra cosa.",
  "A deleted record has this. Enter something else.": "Un registro eliminado ya lo tiene. Escribe otra cosa.",
  "This can't be purged while deleted records refer to it: :uses. Purge those first.":
    "No se puede borrar definitivamente mientras lo usen registros eliminados: :uses. Borra esos primero.",
  "Choose a file.": "Elige un archivo.",
  "Choose a member of this workspace.": "Elige a un miembro de este espacio.",
  "Choose one from the list, or type its exact name or its #number.":
    "Elige uno de la lista, o escribe su nombre exacto o su #número.",
  "Enter a phone number such as +1 202 555 0123.": "Escribe un teléfono como +34 912 345 678.",
  "Send one file for each field that takes one.": "Envía un solo archivo en cada campo que lo admita.",
  "The status is :from, which can't change to :to.": "El estado es :from y no puede cambiar a :to.",
  "This can't be deleted while it is used by: :uses.": "No se puede eliminar mientras esté en uso en: :uses.",
  "This is over 1,000 levels deep.": "Tiene más de 1000 niveles.",
  "This refers to something that is deleted (:name). Restore that first.":
    "Hace referencia a algo eliminado (:name). Restáuralo primero.",
  "This would make it part of itself. Choose one that isn't under it.":
    "Así formaría parte de sí mismo. Elige uno que no esté debajo.",
};
