using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>
/// The slices of an array as CT images. A subject is one file, or the files of a folder that each hold a slice and whose names
/// differ only by a number.
/// </summary>
internal static partial class ArrayImages
{
    public static List<CatalogEntry> List(IVolumeFormat format, string path, string name)
    {
        using NumericArray array = format.OpenArray(path);
        if (array.Rank is 2 or 3)
            CtSlice.RequireSize(array.Length(array.Axes.Slice), array.Length(array.Axes.Row), array.Length(array.Axes.Column));
        StackShape shape = SliceReader.ShapeOf(array, array.Axes);

        bool isSliceFile = format.HasSliceFiles && shape.Slices == 1;
        Match number = isSliceFile ? LastNumber().Match(name) : Match.Empty;
        string subject = number.Success ? name.Remove(number.Index, number.Length).Insert(number.Index, "*") : name;
        double? millimetres = LengthUnits.InMillimetres(array.AsImage.LengthUnit);

        // A collection may have more files than can be open at once.
        Func<NumericArray> open = array.HoldsNoFile ? () => array : () => format.OpenArray(path);
        return [.. Enumerable.Range(0, shape.Slices).Select(EntryOf)];

        CatalogEntry EntryOf(int index)
        {
            var slice = new CtSlice(() => Read(open, shape, index))
            {
                Path = path,
                Subject = subject,
                Rows = shape.Rows,
                Columns = shape.Columns,
                RowSpacing = CtSlice.KnownSpacing(array.AsImage.RowSpacing * millimetres ?? 0),
                ColumnSpacing = CtSlice.KnownSpacing(array.AsImage.ColumnSpacing * millimetres ?? 0),
                SliceDistance = CtSlice.KnownSpacing(array.AsImage.SliceDistance * millimetres ?? 0),
                Values = array.AsImage.Values,
            };
            return new CatalogEntry(slice, Series: "", Instance: path, Frame: index)
            {
                Number = number.Success ? double.Parse(number.ValueSpan, provider: null) : 0,
                MayBePreview = isSliceFile,
                IsForViewing = format.IsForViewing,
            };
        }
    }

    private static float[] Read(Func<NumericArray> open, StackShape shape, int slice)
    {
        using NumericArray array = open();
        using var reader = new SliceReader(array, array.Axes, blockBytes: 0);
        if (reader.Shape != shape)
            throw new UnusableFileException("The file changed while it was in use.", "Run the command again.");

        float[] values = new float[shape.SliceLength];
        if (array.AsImage.Values != ValueUnit.Medical)
        {
            reader.Read(slice, values);
            return values;
        }

        // NaN is how medical resampling tools mark what lay outside the scan.
        reader.ReadUnchecked(slice, values);
        return Array.ConvertAll(values, value => float.IsNaN(value) ? CtSlice.Air : value);
    }

    [GeneratedRegex("[0-9]+(?=[^0-9/]*$)")]
    private static partial Regex LastNumber();
}
