using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace LearnedGradient.IO;

/// <summary>Lists the numeric data sets of an HDF5 file, which is also what MATLAB 7.3 saves.</summary>
internal static class Hdf5File
{
    // Links may form loops, so the walk goes level by level and has to end somewhere.
    private const int MostLevels = 8, MostObjects = 20_000;

    // PureHDF trusts a parent's copy of where a group keeps its members. Adding an external link leaves that copy stale, and the
    // group then seems empty. Without the copy, PureHDF reads the group's own header.
    private static readonly FieldInfo? CachedMembers =
        typeof(NativeGroup).GetField("_scratchPad", BindingFlags.Instance | BindingFlags.NonPublic);

    public static ArrayArchive Open(string path, bool isMatlab) =>
        Decoding.ByLibrary("HDF5", () => Decoding.HandOver(H5File.OpenRead(path), file => List(path, file, isMatlab)));

    private static ArrayArchive List(string path, NativeFile file, bool isMatlab)
    {
        List<NumericArray> arrays = [];
        List<string> brokenLinks = [];
        var groups = new Queue<(IH5Group Group, string Prefix, int Level)>([(file, "", 1)]);
        int objects = 0;
        while (objects < MostObjects && groups.TryDequeue(out var parent))
        {
            CachedMembers?.SetValue(parent.Group, null);
            foreach (IH5Object child in parent.Group.Children().Take(MostObjects - objects))
            {
                objects++;
                string name = parent.Prefix + child.Name;

                // MATLAB keeps the insides of cells and objects in groups such as #refs#.
                if (child is IH5Group group && parent.Level < MostLevels && !(isMatlab && name.StartsWith('#')))
                    groups.Enqueue((group, name + (isMatlab ? '.' : '/'), parent.Level + 1));
                else if (child is NativeDataset dataset && Hdf5Array.Of(path, name, dataset, isMatlab) is { } array)
                    arrays.Add(array);
                else if (child is IH5UnresolvedLink)
                    brokenLinks.Add(name);
            }
        }

        return new ArrayArchive(path, isMatlab ? "MATLAB 7.3" : "HDF5", arrays, file) { BrokenLinks = brokenLinks };
    }
}
