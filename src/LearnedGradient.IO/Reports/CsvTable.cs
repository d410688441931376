using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace LearnedGradient.IO;

internal static class CsvTable
{
    private static readonly CsvConfiguration Settings = new(CultureInfo.InvariantCulture) { NewLine = "\n" };

    /// <summary>Writes and commits a table. Null is an empty cell.</summary>
    public static void Write(AtomicFile file, string[] header, IEnumerable<object?[]> rows)
    {
        using (var csv = new CsvWriter(new StreamWriter(file.Stream, leaveOpen: true), Settings))
        {
            foreach (object?[] row in rows.Prepend(header))
            {
                foreach (object? cell in row)
                    csv.WriteField(Field(cell));
                csv.NextRecord();
            }
        }

        file.Commit();
    }

    // A spreadsheet would run text that starts with = or the like as a formula. CsvHelper's own guard also escapes -2.5.
    private static string? Field(object? cell) => cell switch
    {
        double number => number.ToString("G6", CultureInfo.InvariantCulture),
        string and ['=' or '+' or '-' or '@' or '\t' or '\r', ..] => $"'{cell}",
        _ => cell?.ToString(),
    };
}
