/** What forms and the parts of `#framework/ui` say, in Spanish. */
export const formTexts = {
  "(empty)": "(vacío)",
  Breadcrumbs: "Ruta de navegación",
  "Discard this draft": "Descartar este borrador",
  "Do you mean :whole or :fraction? Type the one that you mean.":
    "¿Quieres decir :whole o :fraction? Escribe el que sea.",
  "Drop my changes": "Descartar mis cambios",
  "Enter a year from 1000 to 9999.": "Escribe un año entre 1000 y 9999.",
  Filter: "Filtrar",
  Next: "Siguiente",
  No: "No",
  "Other draft :number": "Otro borrador :number",
  "Page :number": "Página :number",
  Pages: "Páginas",
  "Precondition Failed": "La condición no se cumple",
  Previous: "Anterior",
  Search: "Buscar",
  "Send the form again to save what it now holds.": "Envía el formulario otra vez para guardar lo que contiene ahora.",
  "Show the figures": "Ver las cifras",
  "Someone else changed this while you were editing, so yours is not saved yet. Compare the two, and choose.":
    "Otra persona lo ha cambiado mientras lo editabas, así que lo tuyo aún no se ha guardado. Compara y elige.",
  "Someone else has changed this too.": "Otra persona también lo ha cambiado.",
  "Yours, where it differs": "La tuya, donde difiere",
  "You removed this line, and someone else has changed it. To keep it, untick Remove.":
    "Has quitado esta línea y otra persona la ha cambiado. Para conservarla, desmarca Quitar.",
  "You changed this line, and someone else has removed it. To leave it out, tick Remove.":
    "Has cambiado esta línea y otra persona la ha quitado. Para dejarla fuera, marca Quitar.",
  "The newer version": "La versión más reciente",
  "There is nothing here yet.": "Aún no hay nada.",
  "This has changed since you read it. Read it again.": "Ha cambiado desde que lo leíste. Vuelve a leerlo.",
  "This is what you typed before you were signed out. It is not saved yet.":
    "Esto es lo que escribiste antes de que se cerrara tu sesión. Aún no se ha guardado.",
  "This page was opened over http, and this site's cookie works only over https. Open :url instead.":
    "Esta página se abrió por http, y la cookie de este sitio solo funciona por https. Abre :url.",
  "This time comes twice in :zone, as the clocks go back. Choose one before or after the change.":
    "Esta hora se repite en :zone, porque se atrasa el reloj. Elige una anterior o posterior al cambio.",
  "This time doesn't exist in :zone, as the clocks go forward. Choose one before or after the change.":
    "Esta hora no existe en :zone, porque se adelanta el reloj. Elige una anterior o posterior al cambio.",
  "This was deleted while you were editing, or you no longer have access to it. What you typed is below, and saving adds it as a new one.":
    "Se eliminó mientras lo editabas, o ya no tienes acceso. Lo que escribiste está debajo, y al guardar se añade como nuevo.",
  "This was deleted, or you no longer have access to it, so nothing was changed.":
    "Se ha eliminado, o ya no tienes acceso, así que no se ha cambiado nada.",
  "This was done already. Its answer is too large to give again.":
    "Ya se ha hecho. La respuesta es demasiado grande para repetirla.",
  "This was sent already, and is still being worked on.": "Ya se ha enviado, y aún se está procesando.",
  "Time zone: :zone": "Zona horaria: :zone",
  "Use this instead of mine": "Usar esta en lugar de la mía",
  "What you typed is not saved. Copy it if you need it.":
    "Lo que escribiste no se ha guardado. Cópialo si lo necesitas.",
  Yes: "Sí",
  "You have signed in or out since this page was opened, so nothing was changed. Check it, and send it again.":
    "Has iniciado o cerrado sesión desde que abriste esta página, así que no se ha cambiado nada. Revísala y envíala otra vez.",
  "Your browser sent no cookie, so nothing was changed. Allow cookies for this site, and send it again.":
    "Tu navegador no envió la cookie, así que no se ha cambiado nada. Permite las cookies de este sitio y envíalo otra vez.",
};
