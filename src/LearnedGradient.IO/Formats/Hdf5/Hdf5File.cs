namespace LearnedGradient.IO;

/// <summary>Lists the numeric data sets of an HDF5 file, which is also what MATLAB 7.3 saves.</summary>
internal sealed class Hdf5File(bool isMatlab)
{
    /// <summary>
    /// Links may multiply the ways to an object, so the walk goes level by level and has to end somewhere. This many letters
    /// name about a million objects, where a beamline's log has tens of thousands.
    /// </summary>
    private const int MostLetters = 1 << 25;

    private readonly List<NumericArray> arrays = [];
    private readonly List<UnreadableMember> unreadable = [];
    private readonly Queue<Group> groups = [];
    private string? omission;

    public static ArrayArchive Open(string path, bool isMatlab) =>
        Decoding.HandOver(new Hdf5Family(), family => new Hdf5File(isMatlab).List(path, family));

    private ArrayArchive List(string path, Hdf5Family family)
    {
        groups.Enqueue(new Group(family.Open(path).Root, "", Parents: []));
        long letters = 0;
        while (letters <= MostLetters && groups.TryDequeue(out Group? group))
        {
            for (int i = 0; i < group.Header.Links.Count; i++)
            {
                (string member, Hdf5Link link) = group.Header.Links.GetAt(i);
                string name = group.Prefix + member;
                if ((letters += name.Length + 1) > MostLetters)
                {
                    omission = $"The file has too many objects to list. Those from {name} on are not searched.";
                    break;
                }

                try
                {
                    // MATLAB keeps the insides of cells and objects in groups such as #refs#.
                    if (!(isMatlab && name.StartsWith('#')))
                        Add(name, link.Follow(group.Header), group);
                }
                catch (UnusableFileException error)
                {
                    string fault = link.Path is null ? $"{name} cannot be read." : $"The link {name} leads nowhere.";
                    unreadable.Add(new UnreadableMember(name, $"{fault} {error.Message}", IsBroken: true));
                }
            }
        }

        string format = isMatlab ? "MATLAB 7.3" : "HDF5";
        return new ArrayArchive(path, format, arrays, family) { Unreadable = unreadable, Omission = omission };
    }

    private void Add(string name, Hdf5Object member, Group parent)
    {
        if (!member.IsDataset)
        {
            Hdf5Object[] parents = [.. parent.Parents, parent.Header];
            if (parents.Contains(member) || member.Links.Count == 0)
                return;
            if (parents.Length >= ArrayArchive.MostLevels)
                omission ??= ArrayArchive.TooDeep(name);
            else
                groups.Enqueue(new Group(member, name + (isMatlab ? '.' : '/'), parents));
        }
        else if (Hdf5Dataset.Of(member) is not { } dataset)
        {
            unreadable.Add(new UnreadableMember(name, $"{name} does not hold real numbers.", IsBroken: false));
        }
        else if (!isMatlab || member.Attribute("MATLAB_empty") is null)
        {
            // That mark is on the size which MATLAB stores in place of an empty array.
            var array = new Hdf5Array(dataset, Hdf5View.Of(dataset.Shape))
            {
                Name = name,
                IsColumnMajor = isMatlab,
                Axes = isMatlab ? AxisOrder.TransposedPages : AxisOrder.AsStored,
                IsText = isMatlab && member.Attribute("MATLAB_class") == "char",
            };
            arrays.Add(isMatlab ? array : ScaledArray.ByAttributes(array));
        }
    }

    private sealed record Group(Hdf5Object Header, string Prefix, Hdf5Object[] Parents);
}
