using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace LearnedGradient.Cli;

internal static class CsvTable
{
    // A spreadsheet would run text that starts with = or the like as a formula. Negative numbers are left alone.
    private static readonly CsvConfiguration Settings =
        new(CultureInfo.InvariantCulture) { InjectionOptions = InjectionOptions.Escape, NewLine = "\n" };

    /// <summary>Writes and commits a table. Null is an empty cell.</summary>
    public static void Write(AtomicFile file, string[] header, IEnumerable<object?[]> rows)
    {
        using (var csv = new CsvWriter(new StreamWriter(file.Stream, leaveOpen: true), Settings))
        {
            foreach (object?[] row in rows.Prepend(header))
            {
                foreach (object? cell in row)
                {
                    csv.WriteField(
                        cell is double number ? number.ToString("G6", CultureInfo.InvariantCulture) : cell?.ToString());
                }
                csv.NextRecord();
            }
        }

        file.Commit();
    }
}
