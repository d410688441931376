using static System.Buffers.Binary.BinaryPrimitives;

namespace LearnedGradient;

/// <summary>Edits the <c>.gnu.version_r</c> section of a 64-bit little-endian ELF library. Comments name the fields.</summary>
internal static class ElfVersionNeeds
{
    private const int VersionNeedsSection = 0x6FFFFFFE; // SHT_GNU_verneed
    private const byte Weak = 2; // VER_FLG_WEAK

    /// <summary>Marks a needed symbol version as weak. Returns false if the library does not need it.</summary>
    public static bool MakeOptional(byte[] elf, ReadOnlySpan<byte> version)
    {
        if (!elf.AsSpan().StartsWith("\u007FELF\u0002\u0001"u8))
            return false;

        for (int index = 0; index < Half(0x3C); index++) // e_shnum
        {
            int section = Section(index);
            if (Word(section + 4) != VersionNeedsSection) // sh_type
                continue;

            int names = Offset(Section(Word(section + 40)) + 24); // sh_link, sh_offset
            int library = Offset(section + 24);
            for (int libraries = Word(section + 44); libraries > 0; libraries--) // sh_info
            {
                int need = library + Word(library + 8); // vn_aux
                for (int needs = Half(library + 2); needs > 0; needs--) // vn_cnt
                {
                    ReadOnlySpan<byte> name = elf.AsSpan(names + Word(need + 8)); // vna_name
                    if (name[..name.IndexOf((byte)0)].SequenceEqual(version))
                    {
                        elf[need + 4] |= Weak; // vna_flags
                        return true;
                    }

                    need += Word(need + 12); // vna_next
                }

                library += Word(library + 12); // vn_next
            }
        }

        return false;

        int Section(int index) => Offset(0x28) + index * Half(0x3A); // e_shoff, e_shentsize
        int Half(int at) => ReadUInt16LittleEndian(elf.AsSpan(at));
        int Word(int at) => ReadInt32LittleEndian(elf.AsSpan(at));
        int Offset(int at) => checked((int)ReadInt64LittleEndian(elf.AsSpan(at)));
    }
}
