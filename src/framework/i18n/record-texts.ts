/** What access rules, actions, selections and history say, in Spanish. */
export const recordTexts = {
  // Permissions, after a model's name
  "act as a moderator, on anyone's": "moderar lo de cualquiera",
  add: "crear",
  "add, and change as the rules allow": "crear, y cambiar lo que permitan las reglas",
  "add, and edit and delete anyone's": "crear, y editar y eliminar lo de cualquiera",
  "add, and edit and delete their own": "crear, y editar y eliminar lo propio",
  "add, edit anyone's, and delete their own": "crear, editar lo de cualquiera y eliminar lo propio",
  "delete, restore and purge anyone's": "eliminar, restaurar y borrar definitivamente lo de cualquiera",
  "read and export their own": "ver y exportar lo propio",
  "read and export their own and those shared with them": "ver y exportar lo propio y lo compartido",
  "read and export those that they have access to": "ver y exportar aquello a lo que tengan acceso",
  "read and write private fields": "ver y editar los campos privados",
  "see anyone's": "ver lo de cualquiera",
  "see, delete and purge anyone's": "ver, eliminar y borrar definitivamente lo de cualquiera",
  "see, share, delete and purge anyone's": "ver, compartir, eliminar y borrar definitivamente lo de cualquiera",

  // Refusals
  '":action" doesn\'t apply to this record now.': "«:action» no se puede aplicar ahora a este registro.",
  "A tag can't have a comma in it.": "Una etiqueta no puede contener comas.",
  "This can't be deleted while it has: :uses.": "No se puede eliminar mientras tenga: :uses.",
  "This is shared with you for reading only.": "Esto se ha compartido contigo solo para lectura.",
  "This list has no trash.": "Esta lista no tiene papelera.",
  'Use ":action" for this change.': "Usa «:action» para este cambio.",
  "Use at most :limit tags.": "Usa como máximo :limit etiquetas.",
  'You may not change ":field".': "No puedes cambiar «:field».",
  "You may not change this record.": "No puedes cambiar este registro.",
  "You no longer have access to this file.": "Ya no tienes acceso a este archivo.",

  // Actions and selections
  ":action: done.": ":action: hecho.",
  ":Many selected: :count. Each is checked by itself.":
    ":Many en la selección: :count. Cada registro se comprueba por separado.",
  "Back to the list": "Volver a la lista",
  Continue: "Continuar",
  "Done: :done of :total.": "Hecho: :done de :total.",
  "Over :count records match. Narrow the list first.": "Coinciden más de :count registros. Filtra antes la lista.",
  Progress: "Progreso",
  "Refused: :count": "Rechazados: :count",
  Select: "Seleccionar",
  "Select :name": "Seleccionar :name",
  "Select all that match (:count)": "Seleccionar todo lo que coincide (:count)",
  "This is no filter, or has no value.": "Esto no es un filtro, o no tiene valor.",
  "More records match now. Check the number, and confirm again.":
    "Ahora coinciden más registros. Comprueba el número y vuelve a confirmar.",
  "Select some records, or all that match, but not both.":
    "Selecciona algunos registros o todos los que coinciden, pero no ambas cosas.",
  "Select some rows, and choose what to do with them.": "Selecciona algunas filas y elige qué hacer con ellas.",
  "This goes on if you leave the page.": "Esto continúa aunque salgas de la página.",
  "This has stopped. What was done stays, and the other records are unchanged.":
    "Se ha detenido. Lo hecho se conserva y los demás registros no han cambiado.",
  "This record was not found.": "No se ha encontrado este registro.",
  "With the selected rows": "Con las filas seleccionadas",

  // Sharing
  Access: "Acceso",
  "Can read": "Puede ver",
  "Can read and change": "Puede ver y cambiar",
  Member: "Miembro",
  "Nobody yet.": "Nadie todavía.",
  Share: "Compartir",
  "Shared with": "Compartido con",
  "Sharing saved.": "Se ha guardado con quién se comparte.",
  "Stop sharing": "Dejar de compartir",
  "Stop sharing with :name": "Dejar de compartir con :name",
  "Their name or email address.": "Su nombre o su dirección de correo.",

  // History
  "(hidden)": "(oculto)",
  ":name changed this": ":name lo cambió",
  ":name created this": ":name lo creó",
  ":name deleted this": ":name lo eliminó",
  ":name let :member read and change this": ":name permitió a :member verlo y cambiarlo",
  ":name let :member read this": ":name permitió a :member verlo",
  ":name restored this": ":name lo restauró",
  ":name stopped sharing this with :member": ":name dejó de compartirlo con :member",
  "API key :name": "Clave de API :name",
  "By an import": "Por una importación",
  History: "Historial",
  "Last changed by :name": "Último cambio de :name",
  "Last changed by the system": "Último cambio del sistema",
  Now: "Ahora",
  Someone: "Alguien",
  someone: "alguien",
  System: "Sistema",
  Was: "Antes",
  "Only a list of up to :count can be sorted by that column. Search or filter first.":
    "Solo se puede ordenar por esa columna una lista de hasta :count. Busca o filtra primero.",
  "Only the first :count are listed. Search or filter to find the others, or export them.":
    "Solo se muestran los primeros :count. Busca o filtra para encontrar los demás, o expórtalos.",
  "This list takes no cursor in that order. Sort by the id, a number or a date, or ask for a page.":
    "Esta lista no admite un cursor en ese orden. Ordena por el id, un número o una fecha, o pide una página.",
};
