import type { Document } from "mongodb";
import { requireArguments, requireType } from "../arguments.ts";
import { ShardBalancing } from "./balancing.ts";

/** The methods of `sh` that tie ranges of a shard key to groups of shards. */
export abstract class ShardZones extends ShardBalancing {
  /** Puts a shard in a zone. */
  async addShardToZone(shard: string, zone: string): Promise<Document> {
    return await this.#changeZone("addShardToZone", shard, zone);
  }

  /** Takes a shard out of a zone. */
  async removeShardFromZone(shard: string, zone: string): Promise<Document> {
    return await this.#changeZone("removeShardFromZone", shard, zone);
  }

  /** Gives a range of the shard key to a zone, or with null to none. */
  async updateZoneKeyRange(namespace: string, min: Document, max: Document, zone: string | null): Promise<Document> {
    return await this.#assignRange("updateZoneKeyRange", namespace, min, max, zone);
  }

  /** Takes a range of the shard key from its zone. */
  async removeRangeFromZone(namespace: string, min: Document, max: Document): Promise<Document> {
    return await this.#assignRange("removeRangeFromZone", namespace, min, max, null);
  }

  /** The older name of `addShardToZone`. */
  async addShardTag(shard: string, zone: string): Promise<Document> {
    return await this.addShardToZone(shard, zone);
  }

  /** The older name of `removeShardFromZone`. */
  async removeShardTag(shard: string, zone: string): Promise<Document> {
    return await this.removeShardFromZone(shard, zone);
  }

  /** The older name of `updateZoneKeyRange`. */
  async addTagRange(namespace: string, min: Document, max: Document, zone: string): Promise<Document> {
    return await this.#assignRange("addTagRange", namespace, min, max, zone);
  }

  /** The older name of `removeRangeFromZone`. */
  async removeTagRange(namespace: string, min: Document, max: Document): Promise<Document> {
    return await this.#assignRange("removeTagRange", namespace, min, max, null);
  }

  async #changeZone(command: string, shard: string, zone: string): Promise<Document> {
    requireType(command, "shard", shard, "string");
    requireType(command, "zone", zone, "string");
    return await this.run({ [command]: shard, zone });
  }

  async #assignRange(
    method: string,
    namespace: string,
    min: Document,
    max: Document,
    zone: string | null,
  ): Promise<Document> {
    requireType(method, "namespace", namespace, "string");
    requireType(method, "min", min, "object");
    requireType(method, "max", max, "object");
    requireArguments(method, { zone });
    return await this.run({ updateZoneKeyRange: namespace, min, max, zone });
  }
}
