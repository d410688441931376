using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>NumPy's codes for the type of a value.</summary>
internal static partial class NpyTypes
{
    public static bool IsReal(string type) => RealType().IsMatch(type);

    /// <summary>Parses a type such as <c>&lt;f4</c>.</summary>
    /// <exception cref="InvalidInputException">The type is not a real number.</exception>
    public static ElementType Parse(string type, string path)
    {
        Match match = RealType().Match(type);
        if (match.Success)
        {
            string code = match.Groups["code"].Value;
            int size = int.Parse(code[1..], provider: null);
            return new ElementType(code[0], size, IsBigEndian: type[0] == '>' && size > 1);
        }

        const string SaveNumbers = "Save a plain array of numbers: numpy.save(path, numpy.asarray(values, 'float32')).";
        (string content, string remedy) = type.TrimStart('<', '>', '|', '=').FirstOrDefault() switch
        {
            'c' => ("complex numbers", "Save their real part or their magnitude."),
            'O' => ("Python objects", SaveNumbers),
            'S' or 'U' => ("strings", SaveNumbers),
            'V' or '[' => ("structured records", "Save one numeric field of it."),
            'M' or 'm' => ("dates or durations", SaveNumbers),
            _ => ("values of an unknown type", SaveNumbers),
        };
        throw new InvalidInputException(path, $"The array holds {content}, not real numbers.", remedy);
    }

    [GeneratedRegex("^[<>|=]?(?<code>b1|[iu][1248]|f(2|4|8|12|16))$")]
    private static partial Regex RealType();
}
