/** What `#framework/sheets` says, in Spanish. */
export const sheetTexts = {
  '":text" has a time. Enter only the day.': "«:text» lleva hora. Escribe solo el día.",
  '":text" is neither yes nor no.': "«:text» no es ni sí ni no.",
  '":text" is not a date, in the format of this column.': "«:text» no es una fecha en el formato de esta columna.",
  '":text" is not a number, in the format of this column.': "«:text» no es un número en el formato de esta columna.",
  '":text" is not a time such as 14:30.': "«:text» no es una hora como 14:30.",
  "In the column :heading, :text (row :row) can mean :first or :second. Say which.":
    "En la columna :heading, :text (fila :row) puede ser :first o :second. Indica cuál.",
  "No row near the top names the columns. Add one, with any of: :columns.":
    "Ninguna de las primeras filas nombra las columnas. Añade una, con cualquiera de estas: :columns.",
  'Row :row has a quote (") that is never closed, or too much text.':
    'La fila :row tiene unas comillas (") sin cerrar, o demasiado texto.',
  "Row :row has too much text. A cell may have :count characters.":
    "La fila :row tiene demasiado texto. Una celda puede tener :count caracteres.",
  "The column :heading is there twice.": "La columna :heading aparece dos veces.",
  "The file has a password. Save a copy without one.": "El archivo tiene contraseña. Guarda una copia sin ella.",
  "The file has more than :count columns.": "El archivo tiene más de :count columnas.",
  "The file has more than :count rows. Split it.": "El archivo tiene más de :count filas. Divídelo.",
  "The file has no column for: :columns.": "Al archivo le faltan estas columnas: :columns.",
  "The file is damaged or cut short. Save it and send it again.":
    "El archivo está dañado o incompleto. Guárdalo y envíalo de nuevo.",
  "The file is empty.": "El archivo está vacío.",
  "The file is larger than :count MB. Split it.": "El archivo ocupa más de :count MB. Divídelo.",
  "The formula here has no result (:text). Enter a value.": "La fórmula no tiene resultado (:text). Escribe un valor.",
  "The letters in this file can't be read for certain. Save it as CSV UTF-8, or as .xlsx.":
    "Las letras de este archivo no se pueden leer con certeza. Guárdalo como CSV UTF-8 o como .xlsx.",
  "This file is :kind, which can't be imported. Save it as .xlsx or CSV.":
    "Este archivo es :kind y no se puede importar. Guárdalo como .xlsx o CSV.",
  "This file is neither text nor a spreadsheet. Send an .xlsx or CSV file.":
    "Este archivo no es texto ni una hoja de cálculo. Envía un archivo .xlsx o CSV.",
  "This row has more cells than the header. Put quotes round text that has the separator in it.":
    "Esta fila tiene más celdas que la cabecera. Pon entre comillas el texto que contenga el separador.",
  "This row looks like a total, so it is left out.": "Esta fila parece un total, así que se omite.",
  "Unpacked, a part of the file is larger than :count MB. Split it.":
    "Descomprimida, una parte del archivo ocupa más de :count MB. Divídelo.",
  'Write the year of ":text" with four digits.': "Escribe el año de «:text» con cuatro cifras.",
  'Several are called ":text". Give the id of one, such as #12.':
    "Hay varios con el nombre «:text». Indica el id de uno, como #12.",
  'None is called ":text".': "No hay ninguno con el nombre «:text».",
  "A record that you can't change from here has this.": "Ya lo tiene un registro que no puedes cambiar desde aquí.",
  "Another record has this.": "Ya lo tiene otro registro.",
  "Row :row has this too.": "También está en la fila :row.",
  "Several records have this. Spell it as one of them does.":
    "Varios registros lo tienen. Escríbelo igual que uno de ellos.",
  "This is in row :row, which was refused.": "Está en la fila :row, que se ha rechazado.",
  "Row :row and this one are each under the other.": "La fila :row y esta dependen la una de la otra.",
  "The file's ids are from elsewhere. Give a name or a unique value, or write #:id if this id is from here.":
    "Los ids del archivo son de otro sitio. Indica un nombre o un valor único, o escribe #:id si este id es de aquí.",
  '":text" can be a number or an id. For the number, leave out the #.':
    "«:text» puede ser un número o un id. Para el número, quita el #.",
  "This record has been purged since the export. To add it again, empty its id.":
    "Este registro se ha borrado definitivamente desde la exportación. Para añadirlo de nuevo, vacía su id.",
  "The numbers under :heading are read as ids of this workspace. If they are from another system, give names instead.":
    "Los números de :heading se leen como ids de este espacio. Si son de otro sistema, indica nombres en su lugar.",
  "A spreadsheet has made a number or a date of this text, and lost part of it. Use an .xlsx file with text cells.":
    "Una hoja de cálculo ha convertido este texto en número o fecha y ha perdido una parte. Usa un archivo .xlsx con celdas de texto.",
  "Enter a whole number of up to twelve digits, or leave it empty.":
    "Escribe un número entero de hasta doce cifras, o déjalo vacío.",
  '":title" has changed since the export (:fields), and so has this row. Export it again, and make your change there.':
    "«:title» ha cambiado desde la exportación (:fields), y esta fila también. Expórtalo de nuevo y haz ahí tu cambio.",
  'The id :id is that of ":title", and this row looks like another record. Add ?match=id to change it anyway, or match by another column.':
    "El id :id es el de «:title», y esta fila parece otro registro. Añade ?match=id para cambiarlo de todos modos, o busca por otra columna.",
  "Match by id or a unique field that the file has, or by none. Here that is one of: :choices.":
    "Busca por id o por un campo único que esté en el archivo, o por ninguno (none). Aquí puede ser: :choices.",
  "This Idempotency-Key was used for another request. Send a new one.":
    "Esta Idempotency-Key ya se usó para otra petición. Envía una nueva.",
  Export: "Exportar",
  "Export .xlsx": "Exportar .xlsx",
  Import: "Importar",
  import: "la importación",
  export: "la exportación",
  ":Many: import": ":Many: importar",
  "CSV of up to :csv MB or .xlsx of up to :xlsx MB, with up to :rows rows.":
    "CSV de hasta :csv MB o .xlsx de hasta :xlsx MB, con un máximo de :rows filas.",
  "A row near the top names the columns, in any order: :columns.":
    "Una de las primeras filas nombra las columnas, en cualquier orden: :columns.",
  "A row can add a record or change one. You will see what will happen before anything is imported.":
    "Una fila puede añadir un registro o modificarlo. Verás qué va a pasar antes de importar nada.",
  File: "Archivo",
  "Check the file": "Comprobar el archivo",
  "Choose another file": "Elegir otro archivo",
  "Checked :done of :all rows.": "Filas comprobadas: :done de :all.",
  "Imported :done of :all rows.": "Filas importadas: :done de :all.",
  "You can leave this page. The work goes on.": "Puedes salir de esta página. El trabajo continúa.",
  "Nothing has been imported yet. This is what will happen.":
    "Todavía no se ha importado nada. Esto es lo que va a pasar.",
  "The import stopped after :done of :all rows.": "La importación se detuvo tras :done de :all filas.",
  "New records": "Registros nuevos",
  "Changed records": "Registros modificados",
  "Unchanged records": "Registros sin cambios",
  "Refused rows": "Filas rechazadas",
  "Ignored columns": "Columnas ignoradas",
  'In the column :heading, what does ":text" (row :row) mean?':
    "En la columna :heading, ¿qué significa «:text» (fila :row)?",
  "Find existing records by": "Buscar los registros existentes por",
  "Nothing: every row is a new record": "Nada: cada fila es un registro nuevo",
  "Choose ID only if the file's ids are those of this list. Ids from elsewhere would overwrite other records.":
    "Elige ID solo si los ids del archivo son los de esta lista. Los de otro sitio sobrescribirían otros registros.",
  "Check again": "Comprobar de nuevo",
  "Go on": "Continuar",
  ":column is changed in 1 row, and that will be ignored.|:column is changed in :count rows, and that will be ignored.":
    ":column cambia en 1 fila, y ese cambio se ignorará.|:column cambia en :count filas, y ese cambio se ignorará.",
  "A spreadsheet has reformatted :column in 1 row. The stored value is kept.|A spreadsheet has reformatted :column in :count rows. The stored values are kept.":
    "Una hoja de cálculo ha cambiado el formato de :column en 1 fila. Se conserva el valor guardado.|Una hoja de cálculo ha cambiado el formato de :column en :count filas. Se conservan los valores guardados.",
  "Changes to existing records": "Cambios en los registros existentes",
  Record: "Registro",
  Field: "Campo",
  "Old value": "Valor anterior",
  "New value": "Valor nuevo",
  Ignored: "Se ignora",
  "Ignored: a spreadsheet has reformatted it": "Se ignora: una hoja de cálculo le ha cambiado el formato",
  "Skipped: the record has changed since the export": "Se omite: el registro ha cambiado desde la exportación",
  "Download them to correct": "Descargarlas para corregirlas",
  "Why it was refused": "Motivo del rechazo",
  Row: "Fila",
  Problem: "Problema",
  "Download the list (:count)": "Descargar la lista (:count)",
  "The first rows, as they were read": "Las primeras filas, tal como se han leído",
  ":problem Add to the address: ?:query": ":problem Añade a la dirección: ?:query",
};
